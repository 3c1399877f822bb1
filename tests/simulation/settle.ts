import { BREAKER_KEY } from "../../scaffolds/runtime/mail/breaker.js";
import { sql } from "../../scaffolds/runtime/stores/sql/sql.js";
import { DUE_TIMES, PLANS } from "./app.js";
import { MINUTE, OUTSIDE, SECOND } from "./scheduler.js";
import { tick } from "./workload.js";
import type { World } from "./world.js";

const ROUNDS = 50;

/** The work that is left, and the time before which the engine can't take any of it up. */
async function workLeft(world: World): Promise<{ names: string[]; nextAt: number; leased: boolean }> {
  const { now } = world.scheduler;
  const [rows = [], entries = []] = await world.db.run([
    sql`SELECT id, automation_id, state, wake_at, lease_until FROM email_runs WHERE finished_at IS NULL ORDER BY id`,
    sql`SELECT * FROM email_marks WHERE "key" IN (${BREAKER_KEY}, 'schedule:digest')`,
  ]);
  const runs = rows.filter((row) => !(String(row.automation_id) in PLANS));
  const probeAt = Number(entries.find(({ key }) => key === BREAKER_KEY)?.expires_at ?? 0);
  const schedule = entries.find(({ key }) => key !== BREAKER_KEY);
  const enrolling = schedule && JSON.parse(String(schedule.value)).done < Math.max(...DUE_TIMES);
  const times = runs.map((row) => Math.max(Number(row.wake_at), Number(row.lease_until), probeAt));
  return {
    names: [...runs.map(({ id, state }) => `run ${id} is ${state}`), ...(enrolling ? ["the schedule"] : [])],
    nextAt: enrolling ? now : Math.min(...times),
    leased: runs.some((row) => Number(row.lease_until) > now),
  };
}

/** Lets the app work, with no faults, until nothing is left. */
export async function settle(world: World): Promise<void> {
  const { scheduler, setup } = world;
  let left: string[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const { names, nextAt, leased } = await scheduler.io(() => workLeft(world));
    const open = world.calls.filter(({ ended, process }) => ended === undefined && !process.dead);
    const stalled = world.processes.some(({ stalledUntil = 0 }) => stalledUntil >= scheduler.now);
    const busy = open.length > 0 || world.underWay > 0 || stalled;
    left = [...names, ...open.map(({ name, process }) => `${name} in ${process.name}`)];
    if (names.length === 0 && !busy) return;

    const idleMs = names.length > 0 && !busy ? nextAt - scheduler.now : 0;
    // A worker would sweep all through a day's hold, so idle processes sleep through it.
    if (idleMs > MINUTE && !leased) for (const process of world.processes) process.stalledUntil = nextAt;
    await scheduler.sleep(idleMs, OUTSIDE);
    if (setup.ticks && names.length > 0) tick(world);
    await scheduler.sleep((5 + round) * SECOND, OUTSIDE);
  }
  world.violate("all work ends", left.join(", "));
}
