import { Flag } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import type { SimulationReply } from "../../api.js";
import { stepById } from "../flow/tree.js";
import { branchTitle, showTime } from "../flow/words.js";
import { formOf } from "../forms/step-forms.js";
import { TemplatePreview } from "../mail/template-preview.js";
import { Dialog } from "../ui/dialog.js";

type Entry = SimulationReply["timeline"][number];

const ENDINGS = {
  completed: "The flow is complete",
  exited: "They leave the flow",
  failed: "The run fails",
  disabled: "The flow is off",
};

function detailOf({ outcome, why, template }: Entry, step: DraftStep): string {
  const branch = branchTitle(step, outcome);
  if (branch) return branch;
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
          const { icon: Icon, color } = formOf(step.type);
          return (
            <li key={step.id}>
              <span className="kind" data-color={entry.template ? color : undefined}>
                <Icon />
              </span>
              <div className="grow">
                {entry.template ? (
                  <button
                    type="button"
                    className="text-button"
                    title="Open this mail"
                    onClick={() => setOpened(entry)}
                  >
                    {entry.subject || entry.template}
                  </button>
                ) : (
                  <span className="muted">{descriptorOf(step.type).describe(step)}</span>
                )}
                <p className="note">{detailOf(entry, step)}</p>
                <p className="note warning">{entry.warning && `This send would fail. ${entry.warning}`}</p>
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
        <Dialog title={`Mail sent on ${showTime(opened.at)}`} onClose={() => setOpened(undefined)} wide>
          <TemplatePreview name={opened.template} props={opened.props ?? {}} subject={opened.subject} />
        </Dialog>
      )}
    </>
  );
}
