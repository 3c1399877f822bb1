import { BREAKER_KEY, isOpen, pauseIn, pauseOf } from "../mail/breaker.js";
import { FAIR_TURN } from "../mail/throttle.js";
import type { Wake } from "./api.js";
import type { Engine } from "./engine.js";
import type { OnSlow } from "./hook-calls.js";
import type { ClaimOptions } from "./store.js";
import { wakeRun, workRun } from "./work.js";

/** Called with the work of a slow run, which continues in the background. */
export type OnDetach = (work: Promise<unknown>) => void;

export interface DrainOptions {
  goOn: () => boolean;
  onDetach?: OnDetach | undefined;
  /** For a worker: returns as soon as nothing more is due, while the last sends finish in the background. */
  leavesEarly?: boolean | undefined;
}

export interface Drainer {
  /** Works on the runs that are due, most urgent first, and counts them. */
  drain(options: DrainOptions): Promise<number>;
  /** Handles a queue's wake-up. Urgent runs go first, even if their wake-ups are further back in the queue. */
  wake(wake: Wake, onDetach?: OnDetach): Promise<void>;
}

export function createDrainer(engine: Engine): Drainer {
  const { store, mailer, now, leaseMs } = engine;
  const concurrency = (): number => engine.waker.concurrency();
  let claims = 0;
  let lanes = 0;
  let wakesUntilUrgentCheck = 0;

  /** Waits for the work. If it gets stuck in a hook or a template, it continues in the background and this returns undefined. */
  function unlessSlow<Result>(
    work: (onSlow: OnSlow) => Promise<Result>,
    onDetach?: OnDetach,
  ): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const working = work(() => {
        onDetach?.(working);
        void mailer.work.track(working);
        resolve(undefined);
      });
      working.then(resolve, reject);
    });
  }

  async function takeOne(
    order: ClaimOptions["order"],
    onDetach?: OnDetach,
  ): Promise<"none" | "done" | "paused"> {
    const run = await store.claimNext({ now: now(), leaseUntil: now() + leaseMs, order });
    if (!run) return "none";
    const result = await unlessSlow((onSlow) => workRun(engine, run, { onSlow }), onDetach);
    return result?.state === "paused" && (await pauseOf(store, now())) ? "paused" : "done";
  }

  /** Each lane works on one run at a time. There are `concurrency` lanes, so no run is leased before it can be sent. */
  async function inLanes({ goOn, onDetach, leavesEarly }: DrainOptions): Promise<number> {
    let processed = 0;
    let open = true;
    let leave = (): void => {};
    const left = new Promise<void>((resolve) => {
      leave = resolve;
    });

    async function lane(): Promise<void> {
      lanes += 1;
      try {
        do {
          const result = await takeOne(++claims % FAIR_TURN === 0 ? "oldest" : "urgent", onDetach);
          if (result !== "none") processed += 1;
          if (result === "paused") open = false;
          if (result !== "none") continue;
          // Limits the lanes left over from earlier sweeps, or they would pile up while the provider hangs.
          if (leavesEarly && lanes <= 2 * concurrency()) {
            open = false;
            leave();
          }
          return;
        } while (open && goOn());
      } finally {
        lanes -= 1;
      }
    }

    const all = mailer.work.track(Promise.allSettled(Array.from({ length: concurrency() }, lane)));
    for (const result of (await Promise.race([all, left])) ?? []) {
      if (result.status === "rejected") throw result.reason;
    }
    return processed;
  }

  async function drain(options: DrainOptions): Promise<number> {
    // While the breaker is open, runs go one at a time. The oldest is taken, so one bad address can't be every probe.
    for (let probed = 0; ; probed++) {
      const breaker = await store.getEntry(BREAKER_KEY);
      if (!isOpen(breaker)) return probed + (await inLanes(options));
      if (pauseIn(breaker, now()) || (probed > 0 && !options.goOn())) return probed;
      if ((await takeOne("oldest", options.onDetach)) === "none") return probed;
    }
  }

  /** Queues don't order by priority, so the store is asked for urgent runs once every `concurrency` wake-ups. */
  async function takeUrgent(onDetach?: OnDetach): Promise<void> {
    wakesUntilUrgentCheck = concurrency();
    for (let taken = 1; taken < FAIR_TURN; taken++) {
      if ((await takeOne("urgent-only", onDetach)) !== "done") return;
      wakesUntilUrgentCheck = 0;
    }
  }

  function wake(given: Wake, onDetach?: OnDetach): Promise<void> {
    const work = (): Promise<void> => unlessSlow((onSlow) => wakeRun(engine, given, onSlow), onDetach);
    return --wakesUntilUrgentCheck < 0 ? takeUrgent(onDetach).then(work) : work();
  }

  return { drain, wake };
}
