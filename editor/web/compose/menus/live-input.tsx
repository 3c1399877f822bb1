import { type ReactElement, useId, useState } from "react";

export interface LiveInputProps {
  label: string;
  value: string;
  placeholder?: string;
  /** Parses the typed text. Returns undefined while it isn't valid. */
  read?(typed: string): string | undefined;
  suggest?: (() => string[]) | undefined;
  /** Calls `onChange` only when the field loses the focus, or on a save. */
  commitOnBlur?: boolean;
  onChange(value: string): void;
  /** Called on Enter or Esc. */
  onDone(): void;
}

/** An input that updates the document on each key, so that a save includes what was just typed. */
export function LiveInput({
  label,
  value,
  placeholder,
  read = (typed) => typed,
  suggest,
  commitOnBlur = false,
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
          if (!commitOnBlur) commit(target.value);
        }}
        onBlur={() => {
          if (commitOnBlur) commit(typed);
          setTyped(undefined);
        }}
        onKeyDown={(event) => {
          if (commitOnBlur && (event.metaKey || event.ctrlKey) && event.key === "s") commit(typed);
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
