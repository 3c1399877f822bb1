import { type Edge, type Node, type NodeHandle, Position } from "@xyflow/react";
import type { Layout, PlacedEdge, PlacedNode, Point } from "../flow/layout.js";

export type PlacedFlowNode = Node<{ node: PlacedNode }, "placed">;
export type PlusFlowNode = Node<{ edge: PlacedEdge }, "plus">;
export type FlowNode = PlacedFlowNode | PlusFlowNode;
export type FlowEdge = Edge<{ edge: PlacedEdge }, "line">;

const PLUS_SIZE = 24;

/** Sizes and handles are given, so that nothing waits to be measured. */
function box(
  { x, y }: Point,
  width: number,
  height: number,
): Pick<Node, "position" | "width" | "height" | "measured" | "handles"> {
  const handles: NodeHandle[] = [
    { type: "target", position: Position.Top, x: width / 2, y: 0 },
    { type: "source", position: Position.Bottom, x: width / 2, y: height },
  ];
  return { position: { x: x - width / 2, y }, width, height, measured: { width, height }, handles };
}

/** Each + is a node too, placed between its steps, so that Tab goes down the flow in order. */
export function toElements({ nodes, edges }: Layout): { nodes: FlowNode[]; edges: FlowEdge[] } {
  const plus = (edge: PlacedEdge): PlusFlowNode => ({
    id: `plus:${edge.key}`,
    type: "plus",
    data: { edge },
    draggable: false,
    ...box({ x: edge.plus.x, y: edge.plus.y - PLUS_SIZE / 2 }, PLUS_SIZE, PLUS_SIZE),
  });
  return {
    nodes: nodes.flatMap((node): FlowNode[] => [
      ...edges.filter(({ to }) => to === node.key).map(plus),
      {
        id: node.key,
        type: "placed",
        data: { node },
        draggable: node.kind === "step",
        ...box(node, node.width, node.height),
      },
    ]),
    edges: edges.map((edge) => ({
      id: edge.key,
      type: "line",
      source: edge.from,
      target: edge.to,
      data: { edge },
    })),
  };
}
