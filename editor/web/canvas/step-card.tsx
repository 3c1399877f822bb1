import type { ReactElement } from "react";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import { describeSpan } from "../flow/timing.js";
import { formOf } from "../forms/step-forms.js";
import { useWorkspace } from "../state/workspace.js";
import { Card } from "./card.js";
import { useScene } from "./scene.js";

const COUNTED = ["waiting", "sent", "failed"] as const;

export function StepCard({ step, light }: { step: DraftStep; light: string | undefined }): ReactElement {
  const workspace = useWorkspace();
  const { flow, times, counts } = useScene();
  const span = times.get(step.id);
  const own = counts?.steps.find(({ stepId }) => stepId === step.id);
  const descriptor = descriptorOf(step.type);
  const { icon, color, card } = formOf(step.type);
  const { title = descriptor.describe(step), detail = descriptor.label } = card?.(step, workspace) ?? {};
  return (
    <Card
      color={color}
      icon={icon}
      stepId={step.id}
      title={title}
      detail={detail}
      time={span && describeSpan(span)}
      selected={flow.step === step}
      finding={flow.findings.find(({ stepId }) => stepId === step.id)}
      light={light}
      onSelect={() => flow.select({ stepId: step.id })}
    >
      {own && (
        <span className="counts">
          {COUNTED.filter((what) => own[what] > 0).map((what) => (
            <span key={what} data-count={what}>
              {own[what].toLocaleString("en")}
              {what === "waiting" && counts?.partial ? "+" : ""} {what}
            </span>
          ))}
        </span>
      )}
    </Card>
  );
}
