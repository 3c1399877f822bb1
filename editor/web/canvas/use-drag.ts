import type { OnNodeDrag } from "@xyflow/react";
import { useState } from "react";
import type { Layout, PlacedEdge, Point } from "../flow/layout.js";
import { canMove } from "../flow/tree.js";
import type { Flow } from "../state/use-flow.js";
import type { FlowNode } from "./elements.js";

/** How near to a + a step has to be dropped. */
const REACH = 150;

interface Dragging {
  drag: { key: string; position: Point; target: PlacedEdge | undefined } | undefined;
  onNodeDrag: OnNodeDrag<FlowNode>;
  onNodeDragStop: OnNodeDrag<FlowNode>;
}

export function useDrag(flow: Flow, layout: Layout): Dragging {
  const [drag, setDrag] = useState<Dragging["drag"]>();

  function dropOf(dragged: FlowNode): { id: string; target: PlacedEdge } | undefined {
    if (dragged.type !== "placed") return undefined;
    const { stepId: id = "", width, height } = dragged.data.node;
    const { x, y } = dragged.position;
    const distance = ({ plus }: PlacedEdge): number =>
      Math.hypot(plus.x - x - width / 2, plus.y - y - height / 2);
    const [target] = layout.edges.toSorted((a, b) => distance(a) - distance(b));
    const takes = target && distance(target) < REACH && canMove(flow.automation.steps, id, target.slot);
    return takes ? { id, target } : undefined;
  }

  return {
    drag,
    onNodeDrag: (_, node) => setDrag({ key: node.id, position: node.position, target: dropOf(node)?.target }),
    onNodeDragStop(_, node) {
      const drop = dropOf(node);
      setDrag(undefined);
      if (drop) flow.move(drop.id, drop.target.slot);
    },
  };
}
