import { Mail } from "lucide-react";
import type { ReactElement } from "react";
import { SAMPLE_UNSUBSCRIBE } from "../../api.js";
import { ComposeButton, NewMailButton } from "../compose/links.js";
import { TemplatePreview } from "../mail/template-preview.js";
import { useWorkspace } from "../state/workspace.js";
import { JsonField } from "./json-field.js";
import { SelectField } from "./select-field.js";
import type { StepForm, StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";

function SendFields({ step, at, set }: StepFormProps<"send">): ReactElement {
  const { templates, renders } = useWorkspace();
  const names = new Set([...templates.map(({ name }) => name), step.template]);
  const ownSubject = renders.get(step.template)?.mail?.ownSubject;
  return (
    <>
      <div className="columns uneven">
        <SelectField
          label="Template"
          value={step.template}
          options={Object.fromEntries([...names].map((name) => [name, name || "Choose…"]))}
          findings={at("template")}
          onChange={(template) => set({ template })}
        />
        <TextField
          label="Subject"
          value={step.subject}
          placeholder={ownSubject ?? "Hello {{name}}"}
          findings={at("subject")}
          onChange={(subject) => set({ subject: subject || undefined })}
        />
      </div>
      <div className="row">
        <ComposeButton name={step.template} />
        <NewMailButton onName={(template) => set({ template })} />
      </div>
    </>
  );
}

function PropsField({ step, set }: StepFormProps<"send">): ReactElement {
  return (
    <JsonField
      label="Step props"
      value={step.props}
      placeholder={'{ "coupon": "{{offer.code}}" }'}
      help="Added to the person’s data for this mail. Text may use {{path}}."
      onChange={(props) => set({ props })}
    />
  );
}

function SendPreview({ step, automation }: StepFormProps<"send">): ReactElement {
  const link = automation.kind === "transactional" ? {} : SAMPLE_UNSUBSCRIBE;
  return <TemplatePreview name={step.template} subject={step.subject} overlay={{ ...step.props, ...link }} />;
}

export const sendForm: StepForm<"send"> = {
  icon: Mail,
  color: "accent",
  Fields: SendFields,
  advanced: {
    title: ({ props }) => `Step props and ID${props ? ` (${Object.keys(props).join(", ")})` : ""}`,
    Fields: PropsField,
  },
  Preview: SendPreview,
  card: ({ subject, template }, { renders }) => ({
    title: subject || renders.get(template)?.mail?.ownSubject || template || "Choose a template",
    detail: template,
  }),
};
