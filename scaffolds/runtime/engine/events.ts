import type { RunningConfig } from "../config/schema.js";
import { type Data, readPath } from "../mail/data.js";
import { EmailError } from "../mail/errors.js";
import { STEP_DESCRIPTORS } from "../steps/index.js";
import type { Position, RunEvent } from "./records.js";

/** The value of an automation's `key` field, as text, so that 7 and "7" name the same run. */
export function keyIn(data: Data, field: string | undefined): string {
  const value = field === undefined ? undefined : readPath(data, field);
  if (value === undefined || value === null) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Whether an event ends a live run, or is kept in its inbox. Without the `key` field, it applies to all their runs. */
export function effectOf(
  { event, data, sendId }: RunEvent,
  run: Position & { key: string },
  exitOn: string[] | undefined,
): "exit" | "keep" | undefined {
  const key = keyIn(data, run.plan.key);
  if (key !== "" && key !== run.key) return undefined;
  if (exitOn?.includes(event)) return "exit";
  // Each wait takes one event, so an inbox never needs more of them than there are waits.
  // A newer release may have stored a step type that this one lacks. That must not make the trigger fail.
  const waits = run.plan.steps.filter(
    (step) => STEP_DESCRIPTORS.get(step.type)?.awaitedEvent?.(step) === event,
  );
  const kept = run.inbox.filter((other) => other.event === event && other.sendId === sendId);
  return kept.length < waits.length ? "keep" : undefined;
}

export function findAutomation(config: RunningConfig, id: string): RunningConfig["automations"][number] {
  const found = config.automations.find((automation) => automation.id === id);
  if (found) return found;
  const ids = config.automations.map((automation) => automation.id).join(", ");
  throw new EmailError(
    "unknown_automation",
    `There is no automation ${JSON.stringify(id)}.`,
    ids ? `The config has: ${ids}.` : "Add one with: email-automater automation",
  );
}
