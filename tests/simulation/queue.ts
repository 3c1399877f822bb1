import type { Wake } from "../../scaffolds/runtime/engine/api.js";
import type { DelayStrategy } from "../../scaffolds/runtime/engine/delay-strategy.js";
import { call } from "./processes.js";
import { OUTSIDE } from "./scheduler.js";
import type { World } from "./world.js";

/** A queue that hands each wake-up to any process: late, early, twice or never. */
export function createQueue(world: World): DelayStrategy {
  const { scheduler, random } = world;

  function deliver(wake: Wake): void {
    let waitMs = wake.at - scheduler.now;
    // A process whose clock is behind sends a due wake-up back, and would get it again at once.
    if (waitMs < 0) waitMs = Math.min(-waitMs, 10_000);
    if (world.fault("wake-up is early", 0.1)) waitMs *= random.next();
    if (world.fault("wake-up is late", 0.1)) waitMs += random.int(1000, 60_000);
    scheduler.after(waitMs + random.int(1, 100), OUTSIDE, () =>
      call(world, { name: "wake", runId: wake.runId }, ({ app }) => app.wake(wake)),
    );
  }

  return {
    takesSteps: true,
    async schedule(wake) {
      if (world.fault("queue throws", 0.05)) throw new Error("the queue is down");
      if (world.fault("queue hangs", 0.05)) await new Promise(() => {});
      if (world.fault("wake-up is lost", 0.1)) return;
      deliver(wake);
      if (world.fault("wake-up comes twice", 0.1)) deliver(wake);
    },
  };
}
