import type { TriggerResult } from "../../../scaffolds/runtime/engine/api.js";
import { PLANS, peopleOf, WAIT_MS } from "../app.js";
import { MOST_SKEW_MS } from "../faults.js";
import type { Call, World } from "../world.js";
import { callsOf, precedes, type Stored, type StoredRun } from "./facts.js";

/**
 * Searches for an order of one person's events that gives each caller's result and the stored runs. In the model a
 * person is in one plan at most: an event ends any other plan's run, and starts its own unless that is live.
 */
function hasSerialOrder(events: Call[], runs: StoredRun[]): boolean {
  const deadEnds = new Set<string>();

  function search(left: Call[], live: StoredRun | undefined): boolean {
    if (left.length === 0) return runs.every((run) => (run.state === "exited") === (run !== live));
    const key = `${left.map(({ tag }) => tag)} ${live?.id}`;
    if (deadEnds.has(key)) return false;
    deadEnds.add(key);
    return left.some((event) => {
      if (left.some((other) => precedes(other, event))) return false;
      const rest = left.filter((other) => other !== event);
      const own = runs.find(({ tag }) => tag === event.tag);
      if (!event.ok && !own && search(rest, live)) return true;

      const stays = live?.automationId === event.name;
      if ((event.name in PLANS && !stays) !== (own !== undefined)) return false;
      const told = event.ok ? (event.result as TriggerResult).exited : undefined;
      if (told && runs.some((run) => told.includes(run.id) !== (run === live && !stays))) return false;
      return search(rest, stays ? live : own);
    });
  }

  return search(events, undefined);
}

/** An event that came after the run began, and surely before its wait ended, must be the one that ends it. */
function checkWait(world: World, { id, tag, address, history }: StoredRun): void {
  if (!history.some(({ type, outcome }) => type === "wait" && outcome === "else")) return;
  const starts = callsOf(world, ["order"], { tag });
  const skewMs = world.counts["injected: clock jumps"] ? 2 * MOST_SKEW_MS : 0;
  const deadline = (starts[0]?.beganAt ?? 0) + WAIT_MS - skewMs;
  const missed = callsOf(world, ["pay"], { address, ok: true }).find(
    (pay) => (pay.endedAt ?? Infinity) < deadline && starts.some((start) => precedes(start, pay)),
  );
  if (missed) world.violate("serial order", `run ${id} timed out, though ${missed.tag} came in time`);
}

export function checkSerialOrder(world: World, { runs }: Stored): void {
  for (const address of peopleOf(world)) {
    const events = callsOf(world, [...Object.keys(PLANS), "leave"], { address });
    const own = runs.filter((run) => run.address === address && run.automationId in PLANS);
    if (hasSerialOrder(events, own)) continue;
    const names = events.map(({ name, tag }) => `${name} ${tag}`).join(", ");
    world.violate("serial order", `no order of ${names} explains the runs of ${address}`);
  }
  for (const run of runs) checkWait(world, run);
}
