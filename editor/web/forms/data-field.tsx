import { type ReactElement, useState } from "react";
import type { Data } from "../../../scaffolds/runtime/mail/data.js";
import { leavesOf, withLeaf } from "../flow/leaves.js";
import { TYPED_VALUE } from "../flow/values.js";
import { Segmented } from "../ui/segmented.js";
import { Switch } from "../ui/switch.js";
import { JsonField } from "./json-field.js";
import { type Format, ParsedField } from "./parsed-field.js";

const MAX_FIELDS = 60;

const PLAIN_VALUE: Format<unknown> = {
  // A list or an object would turn into other fields under the cursor.
  parse: (typed) => (/^\s*[[{]/.test(typed) ? typed : TYPED_VALUE.parse(typed)),
  // An input would drop the line breaks.
  show: (value) => (String(value).includes("\n") ? JSON.stringify(value) : TYPED_VALUE.show(value)),
};

interface DataFieldProps {
  label: string;
  value: Data | undefined;
  onChange(value: Data): void;
}

/** Edits data in two views: one input for each value, or JSON, where keys can be added and removed. */
export function DataField({ label, value, onChange }: DataFieldProps): ReactElement {
  const [view, setView] = useState<"fields" | "json">("fields");
  const [typingIn, setTypingIn] = useState<string>();
  const leaves = leavesOf(value);
  const fields = leaves.slice(0, MAX_FIELDS).map(({ path, value: own }) => {
    const [key, name] = [JSON.stringify(path), path.join(".")];
    const set = (next: unknown): void => onChange(withLeaf(value ?? {}, { path, value: next }));
    if (typeof own === "boolean" && key !== typingIn) {
      return (
        <div key={key} className="field">
          <span className="label">{name}</span>
          <Switch label={name} on={own} words={["false", "true"]} onChange={set} />
        </div>
      );
    }
    const type = (next: unknown): void => {
      setTypingIn(key);
      set(next);
    };
    return <ParsedField key={key} label={name} value={own} format={PLAIN_VALUE} onChange={type} />;
  });
  return (
    <div className="data stack tight">
      <div className="row spread">
        <h3>{label}</h3>
        <Segmented<typeof view>
          label={`View of ${label}`}
          value={view}
          onChange={setView}
          options={[
            { value: "fields", label: "Fields" },
            { value: "json", label: "JSON" },
          ]}
        />
      </div>
      {view === "json" ? (
        <JsonField label={label} value={value} maxRows={24} onChange={(data = {}) => onChange(data)} />
      ) : (
        <div className="data-fields">
          {fields}
          {value && leaves.length === 0 && <p className="note">No values yet. Add some in the JSON view.</p>}
          {leaves.length > MAX_FIELDS && <p className="note">The JSON view shows the rest.</p>}
        </div>
      )}
    </div>
  );
}
