import type { ReactElement } from "react";
import { ComposeButton, NewMailButton } from "../compose/links.js";
import { useWorkspace } from "../state/workspace.js";
import { SelectField } from "./select-field.js";
import type { StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";

export function SendForm({ step, at, set }: StepFormProps<"send">): ReactElement {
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
