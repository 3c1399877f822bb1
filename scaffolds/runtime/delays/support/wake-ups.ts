import type { Wake } from "../../engine/api.js";
import { isRecord } from "../../mail/data.js";
import { EmailError } from "../../mail/errors.js";
import type { Env } from "../../mail/message.js";

/** How often a worker looks for runs whose wake-up was lost. */
export const QUEUE_SWEEP_MS = 15_000;

const WAKE_VERSION = 1;

/** The message that goes to the queue. It holds no address and none of the run's data. */
export function packWake({ runId, at }: Wake): Wake & { version: number } {
  return { version: WAKE_VERSION, runId, at };
}

export function readWake(packed: unknown): Wake {
  const { version, runId, at } = isRecord(packed) ? packed : { version: undefined, runId: "", at: 0 };
  if (version === WAKE_VERSION && typeof runId === "string" && typeof at === "number") return { runId, at };
  throw new EmailError(
    "invalid_wake",
    "A message is not a wake-up that this code can read.",
    "Give the email worker a queue of its own, and the same code as the app.",
  );
}

export function setting(env: Env, name: string, form: RegExp, example: string): string {
  const value = env[name]?.trim() ?? "";
  if (form.test(value)) return value;
  const problem = value === "" ? "is not set" : "can't be used";
  throw new EmailError("invalid_setting", `${name} ${problem}.`, `Set it to ${example}.`);
}
