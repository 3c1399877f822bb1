import type { TriggerResult } from "../../../scaffolds/runtime/engine/api.js";
import type { Attempt, Call, World } from "../world.js";
import { callsOf, optOutsOf, precedes, resolvedBefore, type Stored, type StoredRun } from "./facts.js";

function optOutBefore(
  world: World,
  { address, step }: Attempt,
  run: StoredRun | undefined,
): Call | undefined {
  const undoings = callsOf(world, ["unsuppress"], { address }).filter(({ began }) => began < step);
  return optOutsOf(world, address, run?.automationId).find(
    (optOut) =>
      resolvedBefore(optOut, step) &&
      // A webhook doesn't wait for the person's earlier calls.
      undoings.every((undo) =>
        optOut.name === "suppress" ? precedes(undo, optOut) : resolvedBefore(undo, optOut.began),
      ),
  );
}

function endBefore(world: World, { address, step }: Attempt, run: StoredRun): Call | undefined {
  const starts = callsOf(world, ["signup", "order"], { tag: run.tag });
  // An exit passes over a run that has finished, and an operator may reopen that one.
  const reopened = callsOf(world, ["retry"], { runId: run.id }).some(({ began }) => began < step);
  const exits = callsOf(world, ["leave"], { address, ok: true }).filter(
    (exit) =>
      (exit.result as TriggerResult).exited.includes(run.id) ||
      (!reopened && starts.some((start) => precedes(start, exit))),
  );
  return [...exits, ...callsOf(world, ["cancel"], { runId: run.id })].find((end) =>
    resolvedBefore(end, step),
  );
}

export function checkLateStarts(world: World, { runs }: Stored): void {
  for (const attempt of world.attempts) {
    const run = runs.find(({ id }) => id === attempt.runId);
    const stop = optOutBefore(world, attempt, run) ?? (run && endBefore(world, attempt, run));
    if (stop) world.violate("no late start", `${attempt.id} started after "${stop.name}" had resolved`);
    // By the sender's own clock, which is all that it can go by.
    const lateMs = attempt.at - (run?.plan.queued?.expiresAt ?? Infinity);
    if (lateMs >= 0) world.violate("no late start", `${attempt.id} started ${lateMs} ms after it expired`);
  }
}
