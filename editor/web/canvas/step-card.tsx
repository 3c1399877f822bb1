import type { ReactElement } from "react";
import { describeSpan } from "../flow/timing.js";
import { durationWords, stepTitle } from "../flow/words.js";
import type { DraftStep } from "../state/types.js";
import { useWorkspace } from "../state/workspace.js";
import { Card } from "./card.js";
import { KINDS } from "./kinds.js";
import { useScene } from "./scene.js";

const COUNTED = ["waiting", "sent", "failed"] as const;

function detailOf(step: DraftStep): string {
  if (step.type === "wait") return `Up to ${durationWords(step.timeout)}`;
  return step.type === "send" ? step.template : KINDS[step.type].label;
}

export function StepCard({ step, light }: { step: DraftStep; light: string | undefined }): ReactElement {
  const { renders } = useWorkspace();
  const { flow, times, counts } = useScene();
  const span = times.get(step.id);
  const own = counts?.steps.find(({ stepId }) => stepId === step.id);
  return (
    <Card
      kind={step.type}
      icon={KINDS[step.type].icon}
      stepId={step.id}
      title={stepTitle(step, step.type === "send" ? renders.get(step.template)?.mail?.ownSubject : undefined)}
      detail={detailOf(step)}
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
