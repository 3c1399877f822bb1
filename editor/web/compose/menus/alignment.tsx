import { TextAlignCenter, TextAlignEnd, TextAlignStart } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton } from "../../ui/icon-button.js";

const SIDES = [
  { side: "left", label: "Align left", icon: TextAlignStart },
  { side: "center", label: "Centre", icon: TextAlignCenter },
  { side: "right", label: "Align right", icon: TextAlignEnd },
];

export function Alignment({
  value,
  onChange,
}: {
  value: unknown;
  onChange(side: string): void;
}): ReactElement {
  return (
    <span className="row flush">
      {SIDES.map(({ side, ...button }) => (
        <IconButton key={side} {...button} aria-pressed={value === side} onClick={() => onChange(side)} />
      ))}
    </span>
  );
}
