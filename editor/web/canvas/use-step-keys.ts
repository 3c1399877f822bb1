import { useEffect, useRef } from "react";
import type { Layout } from "../flow/layout.js";
import type { Flow } from "../state/use-flow.js";
import { useKeys } from "../state/use-keys.js";

/** The keys that act on the selected step. The focus follows the selection. */
export function useStepKeys(flow: Flow, layout: Layout): void {
  const { step } = flow;
  const refocus = useRef(false);
  useEffect(() => {
    if (!refocus.current) return;
    refocus.current = false;
    // React Flow draws a new node a frame later.
    requestAnimationFrame(() =>
      document.querySelector<HTMLElement>('.card[aria-pressed="true"]')?.focus({ preventScroll: true }),
    );
  });

  function selectNext(direction: -1 | 1): void {
    const ids = [...new Set(layout.nodes.flatMap(({ kind, stepId }) => (kind === "step" && stepId) || []))];
    const stepId = ids[Math.min(ids.length - 1, ids.indexOf(step?.id ?? "") + direction)];
    flow.select(stepId === undefined ? "trigger" : { stepId });
  }

  const focusing = (act: () => void) => (): void => {
    refocus.current = true;
    act();
  };
  const remove = step && focusing(() => flow.remove(step.id));
  useKeys({
    arrowup: focusing(() => selectNext(-1)),
    arrowdown: focusing(() => selectNext(1)),
    "alt+arrowup": step && focusing(() => flow.move(step.id, -1)),
    "alt+arrowdown": step && focusing(() => flow.move(step.id, 1)),
    delete: remove,
    backspace: remove,
    escape: () => flow.select("settings"),
  });
}
