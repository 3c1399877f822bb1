import type { RunningConfig } from "../config/schema.js";
import { addressKey } from "../mail/address.js";
import { isEmailError } from "../mail/errors.js";
import { checkMailbox, type MailerParts } from "../mail/mailer.js";
import type { Env } from "../mail/message.js";
import { createSerialQueue } from "../mail/serial.js";
import { isExiting } from "../mail/shutdown.js";
import type { Automations } from "./api.js";
import type { DelayStrategy, Waker } from "./delay-strategy.js";
import { createDrainer } from "./drain.js";
import type { Engine } from "./engine.js";
import { trackDeployment } from "./holds.js";
import { createHookCalls } from "./hook-calls.js";
import type { Hooks } from "./hooks.js";
import { createReporter, type ReportOptions } from "./report.js";
import { readSettings, type SettingOptions } from "./settings.js";
import type { Store } from "./store.js";
import { createSweeper } from "./sweeper.js";
import { createTicks } from "./tick.js";
import { execute, takeDelivery, trigger } from "./trigger.js";
import { resumeRun } from "./work.js";

export interface AutomationsOptions<AutomationId extends string = string>
  extends Hooks<AutomationId>,
    SettingOptions,
    ReportOptions {
  mailer: MailerParts;
  config: () => RunningConfig;
  store: Store;
  delay: DelayStrategy;
  /** Default: the mailer's `env`. */
  env?: Env | undefined;
  now?: (() => number) | undefined;
}

const SWEEP_INTERVAL_MS = 2_000;
const DELIVERY_EVENT_BATCH = 100;
const MAX_CONCURRENT_RUNS = 1000;

/** The app's engine, by store. `lib/email.ts` looks it up here: importing `lib/automations.ts` could make a cycle. */
const engines = new WeakMap<Store, Engine>();

function createEngine(options: AutomationsOptions, waking: Pick<Waker, "wake" | "sweepBy">): Engine {
  const { mailer, config, store, delay, env = mailer.env, now = Date.now } = options;
  const report = createReporter(options, env, now);
  const concurrency = (): number => Math.min(mailer.limits().concurrency, MAX_CONCURRENT_RUNS);
  const waker = { ...waking, concurrency, now, report };
  const addressQueue = createSerialQueue();
  let delayChecked = false;
  return {
    ...{ mailer, config, store, delay, env, now, report, waker, ...readSettings(options) },
    hooks: options,
    hookCalls: createHookCalls(concurrency),
    inOrder: (address, work) => addressQueue(work, address),
    deployedAt: trackDeployment(store, config, now),
    checkDelay() {
      if (!delayChecked) delay.check?.(waker);
      delayChecked = true;
    },
  };
}

/** Finds the app's engine. If this process hasn't loaded it, a fallback leaves all waits to a worker or a tick. */
export function engineFor(options: Omit<AutomationsOptions, "config" | "delay">): () => Engine {
  const withoutDelay = { ...options, config: options.mailer.config, delay: { schedule: () => {} } };
  const fallback = createEngine(withoutDelay, { wake: async () => {}, sweepBy: () => {} });
  return () => engines.get(options.store) ?? fallback;
}

/** Opens no connection and starts no timer until one of its functions is called. */
export function createAutomations<EventName extends string = string, AutomationId extends string = string>(
  options: AutomationsOptions<AutomationId>,
): Automations<EventName, AutomationId> {
  // Hooks are only ever called with ids from the config, which is where AutomationId comes from.
  const engine = createEngine(options as unknown as AutomationsOptions, {
    wake: (wake) => trackedWithConfig(() => drainer.wake(wake)),
    sweepBy: (at) => sweeper.sweepBy(at),
  });
  const { mailer, store, delay, now, report, hookCalls } = engine;
  const workerStops = new Set<() => Promise<void>>();
  const drainer = createDrainer(engine);
  const ticks = createTicks(engine, drainer);
  const sweeper = createSweeper(async () => {
    try {
      return isExiting() ? Number.POSITIVE_INFINITY : await trackedWithConfig(ticks.sweep);
    } catch (error) {
      report.error("sweep_failed", error);
      return now() + SWEEP_INTERVAL_MS;
    }
  }, now);
  engines.set(store, engine);

  /** Tracks the work, so that `close` and a shutdown can wait for it. */
  async function tracked<Result>(work: () => Promise<Result>): Promise<Result> {
    engine.checkDelay();
    return mailer.work.track(work());
  }

  /** Like `tracked`, but first registers the current config in the store. */
  function trackedWithConfig<Result>(work: () => Promise<Result>): Promise<Result> {
    return tracked(() => engine.deployedAt().then(work));
  }

  async function startWorker(): Promise<{ stop(): Promise<void> }> {
    // An invalid config or setting throws. If the database is down, the worker starts anyway and keeps trying.
    await tracked(engine.deployedAt).catch((error: unknown) => {
      if (isEmailError(error) && error.code !== "store_unavailable") throw error;
      report.error("store_unavailable", `The worker waits for the database. ${report.describe(error)}`);
    });
    const listener = delay.listen?.(engine.waker);
    const stopSweeping = sweeper.keepSweeping(options.sweepIntervalMs ?? delay.sweepMs ?? SWEEP_INTERVAL_MS);
    let stopping: Promise<void> | undefined;
    function stop(): Promise<void> {
      stopping ??= hookCalls.hurry(async () => {
        ticks.interrupt();
        await Promise.all([listener?.stop(), stopSweeping()]);
        await mailer.work.settled();
        // Again, because a run that became slow meanwhile is now tracked separately.
        await mailer.work.settled();
        workerStops.delete(stop);
      });
      return stopping;
    }
    workerStops.add(stop);
    return { stop };
  }

  const close = (): Promise<void> =>
    hookCalls.hurry(async () => {
      ticks.interrupt();
      await Promise.all([sweeper.stop(), ...[...workerStops].map((stop) => stop())]);
      await mailer.work.idle();
      // The work in flight may have started the sweeper's timer again.
      await sweeper.stop();
      await mailer.work.idle();
      await Promise.all([delay.close?.(), mailer.adapter.close(), store.close()]);
    });

  return {
    trigger: (event, input) => tracked(() => trigger(engine, event, input)),
    executeAutomation: (id, input, { onDelay } = {}) => tracked(() => execute(engine, id, input, onDelay)),
    resumeAutomation: (id, { onDelay } = {}) => trackedWithConfig(() => resumeRun(engine, id, onDelay)),
    wake: (wake) =>
      trackedWithConfig(async () => {
        const detached: Promise<unknown>[] = [];
        await drainer.wake(wake, (work) => detached.push(work));
        await Promise.all(detached);
      }),
    tick: ({ budgetMs = engine.tickBudgetMs } = {}) => trackedWithConfig(() => ticks.tick(budgetMs)),
    startWorker,
    async suppress(address, suppression = {}) {
      const key = addressKey(checkMailbox("address", address));
      return mailer.work.track(engine.inOrder(key, () => store.suppress(key, suppression, now())));
    },
    unsuppress: async (address, suppression) =>
      engine.inOrder(addressKey(address), () => store.unsuppress(address, suppression)),
    async listSuppressed(paging) {
      const { items, cursor } = await store.listSuppressions(paging);
      const all = items.filter(({ topic, reason }) => !topic || reason === "bounced");
      const emails = new Set(all.flatMap(({ address }) => address ?? []));
      const hashes = new Set(all.flatMap(({ address, hash }) => (address ? [] : hash)));
      return { emails: [...emails], hashes: hashes.size > 0 ? [...hashes] : undefined, cursor };
    },
    async forget(address) {
      const key = addressKey(checkMailbox("address", address));
      return mailer.work.track(engine.inOrder(key, () => store.forget(key, now())));
    },
    recordDeliveryEvents: (events) =>
      trackedWithConfig(async () => {
        for (let from = 0; from < events.length; from += DELIVERY_EVENT_BATCH) {
          await Promise.all(
            events.slice(from, from + DELIVERY_EVENT_BATCH).map((event) => takeDelivery(engine, event)),
          );
        }
      }),
    close,
  };
}
