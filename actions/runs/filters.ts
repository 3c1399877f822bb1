import type { RunFilter } from "../../core/host/runs/queries.js";
import { DURATION, durationMs } from "../../scaffolds/runtime/config/duration.js";
import { parseTime } from "../../scaffolds/runtime/config/values.js";
import type { RunState } from "../../scaffolds/runtime/engine/api.js";
import type { AnswersTo } from "../action.js";
import { parseAddress } from "../parse-flag.js";
import { choice, parsed, text, wrongCall } from "../question.js";

const STATES = [
  "running",
  "waiting",
  "paused",
  "completed",
  "failed",
  "exited",
  "cancelled",
  "expired",
  "unknown",
] as const satisfies (RunState | "unknown")[];

/** Gives the time that `--since` means at `now`. */
type Since = (now: number) => number;

function parseSince(typed: string): Since {
  if (DURATION.test(typed)) return (now) => Math.max(now - durationMs(typed), 0);
  const time = parseTime(typed);
  if (time !== undefined) return () => time;
  throw wrongCall(
    `--since can't be ${JSON.stringify(typed)}.`,
    "Give a duration such as 30m, 2h or 7d, or a time such as 2030-01-31 or 2030-01-31T09:00:00Z.",
  );
}

/** The flags that pick runs, the same for `list`, `cancel` and `retry`. */
export const filterQuestions = {
  state: choice({ flag: "--state", prompt: "Only this state; unknown is a send in doubt", choices: STATES }),
  automationId: text({
    flag: "--automation",
    prompt: "Only this automation's runs; queueEmail for queued mail",
  }),
  to: text({
    flag: "--to",
    prompt: "Only this recipient's runs",
    parse: (typed) => parseAddress(typed, "--to"),
  }),
  since: parsed({
    flag: "--since",
    prompt: "Only runs that started or ended since this time (UTC), or within a duration such as 2h",
    parse: parseSince,
  }),
};

type Given = Partial<AnswersTo<typeof filterQuestions>>;

export function hasFilter({ state, automationId, to, since }: Given): boolean {
  return [state, automationId, to, since].some((value) => value !== undefined);
}

export function filterOf({ state, automationId, to, since }: Given, now: number): RunFilter {
  return { state, automationId, to, since: since?.(now), now };
}
