import { colord } from "colord";
import type { ReactElement } from "react";
import type { Brand, Theme } from "../../../compose/document.js";
import { Field } from "../../forms/field.js";
import { SelectField } from "../../forms/select-field.js";
import { Button } from "../../ui/button.js";
import { resolveTheme } from "../theme.js";

const COLORS = [
  ["accent", "Accent"],
  ["heading", "Headings"],
  ["text", "Text colour"],
] as const;
const SIZES = [
  ["fontSize", "Text size", 12, 22],
  ["radius", "Corners", 0, 28],
] as const;
const FONT_NAMES = { layout: "Layout default", serif: "Serif", humanist: "Humanist", mono: "Monospace" };

interface ThemeFormProps {
  brand: Brand;
  theme: Theme;
  onChange(theme: Theme): void;
}

export function ThemeForm({ brand, theme, onChange }: ThemeFormProps): ReactElement {
  const values = resolveTheme(brand, theme);
  return (
    <>
      <div className="theme-fields">
        {COLORS.map(([name, label]) => (
          <Field key={name} label={label}>
            {(control) => (
              <input
                {...control}
                type="color"
                value={colord(values[name]).alpha(1).toHex()}
                onChange={({ target }) => onChange({ ...theme, [name]: target.value })}
              />
            )}
          </Field>
        ))}
        <SelectField
          label="Font"
          value={theme.font ?? "layout"}
          options={FONT_NAMES}
          onChange={(font) => onChange({ ...theme, font })}
        />
        {SIZES.map(([name, label, min, max]) => (
          <Field key={name} label={`${label}: ${values[name]} px`}>
            {(control) => (
              <input
                {...control}
                type="range"
                min={min}
                max={max}
                value={values[name]}
                onChange={({ target }) => onChange({ ...theme, [name]: target.valueAsNumber })}
              />
            )}
          </Field>
        ))}
      </div>
      <div className="row spread">
        <p className="note">The defaults come from your layout. A change applies to this mail only.</p>
        <Button disabled={Object.keys(theme).length === 0} onClick={() => onChange({})}>
          Reset to the defaults
        </Button>
      </div>
    </>
  );
}
