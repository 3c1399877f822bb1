import { Background, ReactFlow } from "@xyflow/react";
import { type FocusEvent, type ReactElement, useMemo, useState } from "react";
import type { FromStore, RunCounts, SimulationReply } from "../../api.js";
import { layOut } from "../flow/layout.js";
import { litPath } from "../flow/lit-path.js";
import { timesOf } from "../flow/timing.js";
import type { Flow } from "../state/use-flow.js";
import { useRequest } from "../state/use-request.js";
import type { Size } from "../ui/use-size.js";
import { type FlowEdge, type FlowNode, toElements } from "./elements.js";
import { Line } from "./line.js";
import { PlacedNode } from "./placed-node.js";
import { PlusNode } from "./plus-node.js";
import { SceneContext } from "./scene.js";
import { extentOf, startingView, useCamera } from "./use-camera.js";
import { useDrag } from "./use-drag.js";
import { useStepKeys } from "./use-step-keys.js";

const NODE_TYPES = { placed: PlacedNode, plus: PlusNode };
const EDGE_TYPES = { line: Line };
/** Below this zoom no word can be read, so steps show as blocks of their colour. */
const FAR = 0.3;

interface DiagramProps {
  flow: Flow;
  size: Size;
  simulation: SimulationReply | undefined;
}

export function Diagram({ flow, size, simulation }: DiagramProps): ReactElement {
  const { id, steps } = flow.automation;
  const layout = useMemo(() => layOut(steps), [steps]);
  const times = useMemo(() => timesOf(steps), [steps]);
  const elements = useMemo(() => toElements(layout), [layout]);
  const counts = useRequest<FromStore<RunCounts>>(`counts?automation=${encodeURIComponent(id)}`, {
    topics: ["runs", "outbox"],
  }).data?.found;
  const { drag, ...dragHandlers } = useDrag(flow, layout);
  const selected = layout.nodes.find(({ kind, stepId }) =>
    kind === "step" ? stepId === flow.step?.id : kind === flow.selection,
  );
  const reveal = useCamera(size, layout, selected);
  const [far, setFar] = useState(false);
  useStepKeys(flow, layout);

  function onFocus({ target }: FocusEvent): void {
    const key =
      target.matches(":focus-visible") && target.closest(".react-flow__node")?.getAttribute("data-id");
    const { position, width = 0, height = 0 } = elements.nodes.find((node) => node.id === key) ?? {};
    if (position) reveal({ x: position.x + width / 2, y: position.y, width, height });
  }

  const lit = simulation && litPath(layout, simulation);
  // Lines overlap where branches split and join, so a highlighted line is drawn last.
  const edges = lit
    ? elements.edges.toSorted((a, b) => Number(lit.has(a.id)) - Number(lit.has(b.id)))
    : elements.edges;
  const nodes = drag
    ? elements.nodes.map((node) =>
        node.id === drag.key ? { ...node, position: drag.position, className: "lifted" } : node,
      )
    : elements.nodes;
  return (
    <SceneContext value={{ flow, times, counts: lit ? undefined : counts, lit, target: drag?.target?.key }}>
      <ReactFlow<FlowNode, FlowEdge>
        className={far ? "far" : ""}
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        defaultViewport={startingView(size, layout)}
        translateExtent={extentOf(size, layout)}
        minZoom={0.1}
        maxZoom={1.5}
        panOnScroll
        panOnScrollSpeed={1}
        zoomOnDoubleClick={false}
        nodeDragThreshold={6}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        panActivationKeyCode={null}
        aria-label="Steps"
        onFocus={onFocus}
        onViewportChange={({ zoom }) => setFar(zoom < FAR)}
        {...dragHandlers}
      >
        <Background gap={20} size={1.2} color="var(--dots)" />
      </ReactFlow>
    </SceneContext>
  );
}
