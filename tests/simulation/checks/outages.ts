import { HOLD_MS } from "../../../scaffolds/runtime/engine/holds.js";
import { REFUSALS } from "../provider.js";
import type { World } from "../world.js";
import type { Stored } from "./facts.js";

/** A run may fail only because its own mail was refused, or its template stayed unusable for a whole hold. */
export function checkOutages(world: World, { runs }: Stored): void {
  for (const { id, state, reason = "", sends, createdAt, finishedAt = 0 } of runs) {
    if (state !== "failed") continue;
    const refused = world.requests.some(
      ({ sendId, answer }) =>
        REFUSALS.some((refusal) => refusal === answer) && sends.some((send) => send.id === sendId),
    );
    const unusable = /failed to render|registry has no/.test(reason) && finishedAt - createdAt >= HOLD_MS;
    if (!refused && !unusable) world.violate("no failure for an outage", `run ${id} failed: ${reason}`);
  }
}
