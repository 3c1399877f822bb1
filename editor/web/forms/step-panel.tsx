import { ArrowDown, ArrowUp, ChevronRight, Trash2 } from "lucide-react";
import type { ReactElement } from "react";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { descriptorOf, stepSchema } from "../../../scaffolds/runtime/steps/index.js";
import { familyOf, slotBeside } from "../flow/tree.js";
import { findingsAt } from "../state/problems.js";
import type { Flow } from "../state/use-flow.js";
import { IconButton } from "../ui/icon-button.js";
import { Panel } from "../ui/panel.js";
import { IdField } from "./id-field.js";
import { OtherFindings } from "./other-findings.js";
import { formOf } from "./step-forms.js";

const FIELDS = stepSchema.options.flatMap(({ shape }) => Object.keys(shape));

export function StepPanel({ flow, step }: { flow: Flow; step: DraftStep }): ReactElement {
  const { steps } = flow.automation;
  const { id, type } = step;
  const { icon, color, Fields, advanced, Preview } = formOf(type);
  const findings = flow.findings.filter(({ stepId }) => stepId === id);
  const form = {
    step,
    automation: flow.automation,
    at: (field: string) => findingsAt(findings, field),
    set: (fields: Partial<DraftStep>) => flow.setStep(step, fields),
  };
  const actions = (
    <>
      <IconButton
        icon={ArrowUp}
        label="Move up"
        keys="Alt+↑"
        disabled={!slotBeside(steps, id, -1)}
        onClick={() => flow.move(id, -1)}
      />
      <IconButton
        icon={ArrowDown}
        label="Move down"
        keys="Alt+↓"
        disabled={!slotBeside(steps, id, 1)}
        onClick={() => flow.move(id, 1)}
      />
      <IconButton
        icon={Trash2}
        label={familyOf(steps, id).size > 1 ? "Delete the step and its branches" : "Delete the step"}
        onClick={() => flow.remove(id)}
      />
    </>
  );
  return (
    <Panel title={descriptorOf(type).label} icon={icon} color={color} actions={actions}>
      <div className="form stack">
        <OtherFindings findings={findings} known={FIELDS} />
        <Fields key={id} {...form} />
        <details>
          <summary>
            <ChevronRight />
            {advanced?.title(step) ?? "ID"}
          </summary>
          <div className="stack">
            {advanced && <advanced.Fields key={id} {...form} />}
            <IdField
              id={id}
              taken={steps.map((other) => other.id)}
              help="Counts and history are stored under this id."
              onChange={(next) => flow.rename(id, next)}
            />
          </div>
        </details>
      </div>
      {Preview && <Preview {...form} />}
    </Panel>
  );
}
