import type { LucideIcon } from "lucide-react";
import { type ReactElement, useId } from "react";

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  /** An option with an icon shows only the icon. */
  options: { value: Value; label: string; icon?: LucideIcon }[];
  onChange(value: Value): void;
}

export function Segmented<Value extends string>({
  label,
  value,
  options,
  onChange,
}: SegmentedProps<Value>): ReactElement {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {options.map(({ icon: Icon, ...option }) => (
        <label key={option.value} title={Icon && option.label}>
          <input
            type="radio"
            name={name}
            aria-label={option.label}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {Icon ? <Icon /> : option.label}
        </label>
      ))}
    </div>
  );
}
