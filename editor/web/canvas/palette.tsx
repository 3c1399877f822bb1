import type { ReactElement } from "react";
import { descriptorOf, STEP_TYPES } from "../../../scaffolds/runtime/steps/index.js";
import { formOf } from "../forms/step-forms.js";
import type { Flow } from "../state/use-flow.js";
import { useKeys } from "../state/use-keys.js";

export function Palette({ flow }: { flow: Flow }): ReactElement {
  useKeys(Object.fromEntries(STEP_TYPES.map((type, index) => [index + 1, () => flow.add(type)])));
  return (
    <div className="palette floating" role="toolbar" aria-label="Add a step">
      {STEP_TYPES.map((type, index) => {
        const { label, summary } = descriptorOf(type);
        const { icon: Icon, color } = formOf(type);
        return (
          <button
            key={type}
            type="button"
            className="button quiet"
            title={`${summary} (${index + 1})`}
            onClick={() => flow.add(type)}
          >
            <Icon data-color={color} />
            {label}
          </button>
        );
      })}
    </div>
  );
}
