import { ReactFlowProvider } from "@xyflow/react";
import { Mail, Plus } from "lucide-react";
import { type ReactElement, useRef } from "react";
import type { SimulationReply } from "../../api.js";
import type { Flow } from "../state/use-flow.js";
import { Button } from "../ui/button.js";
import { Empty } from "../ui/empty.js";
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
  const start = (
    <Button look="primary" icon={Plus} onClick={() => flow.add("send")}>
      Add the first mail
    </Button>
  );
  return (
    <div ref={box} className="canvas">
      <ReactFlowProvider>
        {size.width > 0 && <Diagram flow={flow} size={size} simulation={simulation} />}
        <ZoomControls />
      </ReactFlowProvider>
      {flow.automation.steps.length === 0 && (
        <div className="canvas-hint">
          <Empty icon={Mail} title="No steps yet" action={start}>
            Most flows start with a mail. After it, add delays and branches from the bar below, or with any +.
          </Empty>
        </div>
      )}
      <Palette flow={flow} />
    </div>
  );
}
