import { type ReactElement, useId, useState } from "react";

export interface LiveInputProps {
  label: string;
  value: string;
  placeholder?: string;
  /** The value that the text stands for, or undefined where it is none yet. */
  read?(typed: string): string | undefined;
  suggest?: (() => string[]) | undefined;
  /** The value changes only once the field is left. */
  patient?: boolean;
  onChange(value: string): void;
  /** Enter or Esc. */
  onDone(): void;
}

/** A field that changes the document as it is typed in, so that a save from inside it misses nothing. */
export function LiveInput({
  label,
  value,
  placeholder,
  read = (typed) => typed,
  suggest,
  patient = false,
  onChange,
  onDone,
}: LiveInputProps): ReactElement {
  const list = useId();
  const [typed, setTyped] = useState<string>();
  const [suggestions, setSuggestions] = useState<string[]>([]);
  function commit(text: string | undefined): void {
    const next = text === undefined ? undefined : read(text);
    if (next !== undefined && next !== value) onChange(next);
  }
  return (
    <>
      <input
        aria-label={label}
        aria-invalid={typed !== undefined && read(typed) === undefined}
        value={typed ?? value}
        placeholder={placeholder}
        list={suggest && list}
        autoComplete="off"
        spellCheck={false}
        onFocus={() => setSuggestions(suggest?.() ?? [])}
        onChange={({ target }) => {
          setTyped(target.value);
          if (!patient) commit(target.value);
        }}
        onBlur={() => {
          if (patient) commit(typed);
          setTyped(undefined);
        }}
        onKeyDown={(event) => {
          if (patient && (event.metaKey || event.ctrlKey) && event.key === "s") commit(typed);
          if ((event.key !== "Enter" && event.key !== "Escape") || event.nativeEvent.isComposing) return;
          event.preventDefault();
          onDone();
        }}
      />
      {suggest && (
        <datalist id={list}>
          {suggestions.map((text) => (
            <option key={text} value={text} />
          ))}
        </datalist>
      )}
    </>
  );
}
