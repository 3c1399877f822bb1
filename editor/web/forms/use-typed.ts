import { useState } from "react";

/**
 * Text that stands for a value, such as a list or JSON. What is typed stays as it is, half-finished too, until the
 * value changes from elsewhere, as by an undo. `shown` is the value as text; `type` takes what it will be next.
 */
export function useTyped(shown: string): [text: string, type: (text: string, nextShown: string) => void] {
  const [typed, setTyped] = useState({ text: shown, shown });
  if (typed.shown !== shown) setTyped({ text: shown, shown });
  return [typed.text, (text, nextShown) => setTyped({ text, shown: nextShown })];
}
