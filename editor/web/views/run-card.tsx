import type { ReactElement } from "react";
import type { RunInfo } from "../../api.js";
import { stepById } from "../flow/tree.js";
import { branchTitle, showTime } from "../flow/words.js";
import { formOf } from "../forms/step-forms.js";
import { nameOf } from "../state/automations.js";
import { useWorkspace } from "../state/workspace.js";

const ISO_TIME = /\d{4}-\d\d-\d\dT[\d:.]+Z/g;

export function RunCard({ run }: { run: RunInfo }): ReactElement {
  const automation = useWorkspace().automations.find(({ id }) => id === run.automationId);
  const name = automation ? nameOf(automation) : run.automationId;
  return (
    <article className="run stack">
      <div className="row">
        <h2 className="clip">{run.template === undefined ? name : `Queued mail: ${run.template}`}</h2>
        <span className="tag" data-count={run.state}>
          {run.state}
        </span>
        <span className="grow" />
        {run.state === "waiting" && run.wakeAt !== undefined && (
          <span className="note">Continues {showTime(run.wakeAt)}</span>
        )}
      </div>
      {run.reason && <p className="muted">{run.reason}</p>}
      <ol className="timeline">
        {run.history.map(({ at, stepId, type, outcome, why }) => {
          const { icon: Icon, color } = formOf(type);
          const step = stepById(automation?.steps ?? [], stepId);
          return (
            <li key={`${at} ${stepId} ${outcome}`}>
              <span className="kind" data-color={color}>
                <Icon />
              </span>
              <div className="grow">
                {stepId}: {(step && branchTitle(step, outcome)) ?? outcome}
                <p className="note">{why.replace(ISO_TIME, showTime)}</p>
              </div>
              <time>{showTime(at)}</time>
            </li>
          );
        })}
      </ol>
      <code className="note">{run.id}</code>
    </article>
  );
}
