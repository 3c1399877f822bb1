import { useState } from "react";

/**
 * The text of an input that holds a value, such as a list or JSON. Even unfinished text is kept until the value
 * changes from elsewhere, for example by an undo. `shown` is the value as text. `type` also takes the next `shown`.
 */
export function useTyped(shown: string): [text: string, type: (text: string, nextShown: string) => void] {
  const [typed, setTyped] = useState({ text: shown, shown });
  if (typed.shown !== shown) setTyped({ text: shown, shown });
  return [typed.text, (text, nextShown) => setTyped({ text, shown: nextShown })];
}
