import { Handle, type NodeProps, Position } from "@xyflow/react";
import { Zap } from "lucide-react";
import type { ReactElement } from "react";
import { stepById } from "../flow/tree.js";
import { triggerTitle } from "../flow/words.js";
import { Card } from "./card.js";
import type { PlacedFlowNode } from "./elements.js";
import { lightOf, useScene } from "./scene.js";
import { StepCard } from "./step-card.js";

function Shape({ node }: PlacedFlowNode["data"]): ReactElement | null {
  const scene = useScene();
  const { flow } = scene;
  const light = lightOf(scene, node.key);
  if (node.kind === "join") return <div className="join" data-light={light} />;
  if (node.kind === "end")
    return (
      <div className="end-node" data-light={light}>
        End
      </div>
    );
  if (node.kind === "step") {
    const step = stepById(flow.automation.steps, node.stepId);
    return step ? <StepCard step={step} light={light} /> : null;
  }
  return (
    <Card
      color="text"
      icon={Zap}
      title={triggerTitle(flow.automation.trigger)}
      detail="Trigger"
      selected={flow.selection === "trigger"}
      finding={flow.findings.find(({ stepId, field }) => stepId === undefined && field.startsWith("trigger"))}
      light={light}
      onSelect={() => flow.select("trigger")}
    />
  );
}

export function PlacedNode({ data }: NodeProps<PlacedFlowNode>): ReactElement {
  return (
    <>
      <Handle type="target" position={Position.Top} isConnectable={false} />
      <Shape node={data.node} />
      <Handle type="source" position={Position.Bottom} isConnectable={false} />
    </>
  );
}
