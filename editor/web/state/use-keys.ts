import { useEffect, useEffectEvent } from "react";

export const MOD = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘" : "Ctrl+";

function comboOf({ metaKey, ctrlKey, altKey, shiftKey, key = "" }: KeyboardEvent): string {
  const held = [(metaKey || ctrlKey) && "mod", altKey && "alt", shiftKey && key !== "?" && "shift"];
  return [...held.filter(Boolean), key.toLowerCase()].join("+");
}

/** Keys such as `mod+s` and `delete`. They are off in a dialog. In a field or a menu, only `mod+s` works. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const combo = comboOf(event);
    const action = actions[combo];
    const target = event.target instanceof Element ? event.target : undefined;
    const typing =
      target?.closest("input, textarea, select, [contenteditable], [popover]") && combo !== "mod+s";
    if (!action || typing || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);
}
