import type { ReactElement } from "react";

interface SwitchProps {
  label: string;
  on: boolean;
  words?: [off: string, on: string];
  onChange(on: boolean): void;
}

export function Switch({ label, on, words = ["Off", "On"], onChange }: SwitchProps): ReactElement {
  return (
    <button
      type="button"
      className="switch"
      role="switch"
      aria-checked={on}
      aria-label={label}
      onClick={() => onChange(!on)}
    >
      <span className="track" />
      {words[Number(on)]}
    </button>
  );
}
