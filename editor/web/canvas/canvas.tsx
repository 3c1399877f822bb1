import { ReactFlowProvider } from "@xyflow/react";
import { type ReactElement, useRef } from "react";
import type { SimulationReply } from "../../api.js";
import type { Flow } from "../state/use-flow.js";
import { useSize } from "../ui/use-size.js";
import { Diagram } from "./diagram.js";
import { Palette } from "./palette.js";
import { ZoomControls } from "./zoom-controls.js";

export function Canvas({
  flow,
  simulation,
}: {
  flow: Flow;
  simulation: SimulationReply | undefined;
}): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const size = useSize(box);
  return (
    <div ref={box} className="canvas">
      <ReactFlowProvider>
        {size.width > 0 && <Diagram flow={flow} size={size} simulation={simulation} />}
        <ZoomControls />
      </ReactFlowProvider>
      {flow.automation.steps.length === 0 && (
        <p className="canvas-hint">No steps yet. Most flows start with a Send: pick one below, or press +.</p>
      )}
      <Palette flow={flow} />
    </div>
  );
}
