import { ArrowDown, ArrowUp, ChevronRight, Trash2 } from "lucide-react";
import type { ReactElement } from "react";
import { stepSchema } from "../../../scaffolds/runtime/config/schema.js";
import { SAMPLE_UNSUBSCRIBE } from "../../api.js";
import { KINDS } from "../canvas/kinds.js";
import { familyOf, slotBeside } from "../flow/tree.js";
import { TemplatePreview } from "../mail/template-preview.js";
import type { DraftStep } from "../state/types.js";
import type { Flow } from "../state/use-flow.js";
import { IconButton } from "../ui/icon-button.js";
import { Panel } from "../ui/panel.js";
import { IdField } from "./id-field.js";
import { JsonField } from "./json-field.js";
import { OtherFindings } from "./other-findings.js";
import { StepFields } from "./step-fields.js";

const FIELDS = stepSchema.options.flatMap(({ shape }) => Object.keys(shape));

export function StepPanel({ flow, step }: { flow: Flow; step: DraftStep }): ReactElement {
  const { steps } = flow.automation;
  const { id, type } = step;
  const link = flow.automation.kind === "transactional" ? {} : SAMPLE_UNSUBSCRIBE;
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
    <Panel title={KINDS[type].label} icon={KINDS[type].icon} kind={type} actions={actions}>
      <div className="form stack">
        <OtherFindings findings={flow.findings.filter(({ stepId }) => stepId === id)} known={FIELDS} />
        <StepFields key={id} flow={flow} step={step} />
        <details>
          <summary>
            <ChevronRight />
            {step.type === "send"
              ? `Step props and ID${step.props ? ` (${Object.keys(step.props).join(", ")})` : ""}`
              : "ID"}
          </summary>
          <div className="stack">
            {step.type === "send" && (
              <JsonField
                key={id}
                label="Step props"
                value={step.props}
                placeholder={'{ "coupon": "{{offer.code}}" }'}
                help="Laid over the person’s data for this mail. Text takes {{path}}."
                onChange={(props) => flow.setStep(step, { props })}
              />
            )}
            <IdField
              id={id}
              taken={steps.map((other) => other.id)}
              help="Counts and history are kept by this id."
              onChange={(next) => flow.rename(id, next)}
            />
          </div>
        </details>
      </div>
      {step.type === "send" && (
        <TemplatePreview name={step.template} subject={step.subject} overlay={{ ...step.props, ...link }} />
      )}
    </Panel>
  );
}
