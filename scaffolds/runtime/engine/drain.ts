import { BREAKER_KEY, isOpen, pauseIn, pauseOf } from "../mail/breaker.js";
import { FAIR_TURN } from "../mail/throttle.js";
import type { Wake } from "./api.js";
import type { Engine } from "./engine.js";
import type { OnSlow } from "./hook-calls.js";
import type { ClaimOptions } from "./store.js";
import { wakeRun, workRun } from "./work.js";

/** Collects the work that its caller has stopped waiting for. */
export type OnDetach = (work: Promise<unknown>) => void;

export interface DrainOptions {
  goOn: () => boolean;
  onDetach?: OnDetach | undefined;
  /** For a worker: ends as soon as nothing more is due, and leaves the last sends to finish by themselves. */
  leavesEarly?: boolean | undefined;
}

export interface Drainer {
  /** Works on the runs that are due, most urgent first, and counts them. */
  drain(options: DrainOptions): Promise<number>;
  /** Carries out a queue's wake-up, after the urgent runs that are further back in that queue. */
  wake(wake: Wake, onDetach?: OnDetach): Promise<void>;
}

export function createDrainer(engine: Engine): Drainer {
  const { store, mailer, now, leaseMs } = engine;
  const concurrency = (): number => engine.waker.concurrency();
  let claims = 0;
  let lanes = 0;
  let wakesUntilLook = 0;

  /** Waits for the work, unless it gets stuck in a hook or a template: then it goes on alone, and this gives undefined. */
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

  /** Takes as many runs at once as the provider takes mails, so that no lease waits in a queue. */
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
          // Lanes that earlier sweeps left behind are bounded, or a provider that hangs would collect leases.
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
    // While the breaker is open, runs go singly. The oldest is taken, so one bad address can't be every probe.
    for (let probed = 0; ; probed++) {
      const breaker = await store.getEntry(BREAKER_KEY);
      if (!isOpen(breaker)) return probed + (await inLanes(options));
      if (pauseIn(breaker, now()) || (probed > 0 && !options.goOn())) return probed;
      if ((await takeOne("oldest", options.onDetach)) === "none") return probed;
    }
  }

  /** No queue keeps an order by priority, so once in each round of wake-ups the store is asked what is urgent. */
  async function takeUrgent(onDetach?: OnDetach): Promise<void> {
    wakesUntilLook = concurrency();
    for (let taken = 1; taken < FAIR_TURN; taken++) {
      if ((await takeOne("urgent-only", onDetach)) !== "done") return;
      wakesUntilLook = 0;
    }
  }

  function wake(given: Wake, onDetach?: OnDetach): Promise<void> {
    const work = (): Promise<void> => unlessSlow((onSlow) => wakeRun(engine, given, onSlow), onDetach);
    return --wakesUntilLook < 0 ? takeUrgent(onDetach).then(work) : work();
  }

  return { drain, wake };
}
