import { Flag } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { SimulationReply } from "../../api.js";
import { KINDS } from "../canvas/kinds.js";
import { armOf } from "../flow/lit-path.js";
import { stepById } from "../flow/tree.js";
import { armLabel, showTime, stepTitle } from "../flow/words.js";
import { TemplatePreview } from "../mail/template-preview.js";
import type { DraftStep } from "../state/types.js";
import { Dialog } from "../ui/dialog.js";

type Entry = SimulationReply["timeline"][number];

const ENDINGS = {
  completed: "The flow is complete",
  exited: "They leave the flow",
  failed: "The run fails",
  disabled: "The flow is off",
};

function detailOf({ outcome, why, template }: Entry, step: DraftStep): string {
  if (armOf(outcome) >= 0) return armLabel(step, armOf(outcome));
  return outcome === "waiting" ? "" : [template, why.replace(/ until \S+Z/, "")].filter(Boolean).join(" · ");
}

export function Timeline({
  simulation,
  steps,
}: {
  simulation: SimulationReply;
  steps: DraftStep[];
}): ReactElement {
  const { timeline, outcome, reason } = simulation;
  const [opened, setOpened] = useState<Entry>();
  return (
    <>
      <ol className="timeline" aria-label="Timeline">
        {timeline.map((entry) => {
          const step = stepById(steps, entry.stepId);
          if (!step) return null;
          const { icon: Icon } = KINDS[step.type];
          return (
            <li key={step.id}>
              <span className="kind" data-kind={step.type === "send" ? "send" : undefined}>
                <Icon />
              </span>
              <div className="grow">
                {step.type === "send" ? (
                  <button
                    type="button"
                    className="text-button"
                    title="Open this mail"
                    onClick={() => setOpened(entry)}
                  >
                    {entry.subject || entry.template}
                  </button>
                ) : (
                  <span className="muted">{stepTitle(step)}</span>
                )}
                <p className="note">{detailOf(entry, step)}</p>
                <p className="note warning">{entry.warning && `It would fail. ${entry.warning}`}</p>
              </div>
              <time dateTime={entry.at}>{showTime(entry.at)}</time>
            </li>
          );
        })}
        <li>
          <span className="kind">
            <Flag />
          </span>
          <div className={`grow ${outcome === "failed" ? "error" : "muted"}`}>
            {ENDINGS[outcome]}
            {reason && `: ${reason}`}
          </div>
        </li>
      </ol>
      {opened?.template && (
        <Dialog title={`The mail of ${showTime(opened.at)}`} onClose={() => setOpened(undefined)} wide>
          <TemplatePreview name={opened.template} props={opened.props ?? {}} subject={opened.subject} />
        </Dialog>
      )}
    </>
  );
}
