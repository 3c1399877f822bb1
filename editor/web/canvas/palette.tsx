import type { ReactElement } from "react";
import type { Flow } from "../state/use-flow.js";
import { useKeys } from "../state/use-keys.js";
import { KINDS, STEP_TYPES } from "./kinds.js";

export function Palette({ flow }: { flow: Flow }): ReactElement {
  useKeys(Object.fromEntries(STEP_TYPES.map((type, index) => [index + 1, () => flow.add(type)])));
  return (
    <div className="palette floating" role="toolbar" aria-label="Add a step">
      {STEP_TYPES.map((type, index) => {
        const { icon: Icon, label, about } = KINDS[type];
        return (
          <button
            key={type}
            type="button"
            className="button quiet"
            title={`${about} (${index + 1})`}
            onClick={() => flow.add(type)}
          >
            <Icon data-kind={type} />
            {label}
          </button>
        );
      })}
    </div>
  );
}
