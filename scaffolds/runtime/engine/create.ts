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
  /** The mailer's unless given. */
  env?: Env | undefined;
  now?: (() => number) | undefined;
}

const SWEEP_MS = 2_000;
const DELIVERIES_AT_ONCE = 100;
const MOST_RUNS_AT_ONCE = 1000;

/** The app's engine for each store. `lib/email.ts` finds it here, as importing the hooks could make a cycle. */
const engines = new WeakMap<Store, Engine>();

function createEngine(options: AutomationsOptions, waking: Pick<Waker, "wake" | "sweepBy">): Engine {
  const { mailer, config, store, delay, env = mailer.env, now = Date.now } = options;
  const report = createReporter(options, env, now);
  const concurrency = (): number => Math.min(mailer.limits().concurrency, MOST_RUNS_AT_ONCE);
  const waker = { ...waking, concurrency, now, report };
  const addressQueue = createSerialQueue();
  let checked = false;
  return {
    ...{ mailer, config, store, delay, env, now, report, waker, ...readSettings(options) },
    hooks: options,
    hookCalls: createHookCalls(concurrency),
    inOrder: (address, work) => addressQueue(work, address),
    deployedAt: trackDeployment(store, config, now),
    checkDelay() {
      if (!checked) delay.check?.(waker);
      checked = true;
    },
  };
}

/** The app's engine if this process has loaded it, and else one that leaves each wait to a worker or tick. */
export function engineFor(options: Omit<AutomationsOptions, "config" | "delay">): () => Engine {
  const bare = { ...options, config: options.mailer.config, delay: { schedule: () => {} } };
  const own = createEngine(bare, { wake: async () => {}, sweepBy: () => {} });
  return () => engines.get(options.store) ?? own;
}

/** Opens no connection and starts no timer until one of its functions is called. */
export function createAutomations<EventName extends string = string, AutomationId extends string = string>(
  options: AutomationsOptions<AutomationId>,
): Automations<EventName, AutomationId> {
  // Hooks are only ever called with ids from the config, which is where AutomationId comes from.
  const engine = createEngine(options as unknown as AutomationsOptions, {
    wake: (wake) => callDeployed(() => drainer.wake(wake)),
    sweepBy: (at) => sweeper.sweepBy(at),
  });
  const { mailer, store, delay, now, report, hookCalls } = engine;
  const workers = new Set<() => Promise<void>>();
  const drainer = createDrainer(engine);
  const ticks = createTicks(engine, drainer);
  const sweeper = createSweeper(async () => {
    try {
      return isExiting() ? Number.POSITIVE_INFINITY : await callDeployed(ticks.sweep);
    } catch (error) {
      report.error("sweep_failed", error);
      return now() + SWEEP_MS;
    }
  }, now);
  engines.set(store, engine);

  /** Keeps track of work, so that `close` and a signal can wait for it. */
  async function call<Result>(work: () => Promise<Result>): Promise<Result> {
    engine.checkDelay();
    return mailer.work.track(work());
  }

  function callDeployed<Result>(work: () => Promise<Result>): Promise<Result> {
    return call(() => engine.deployedAt().then(work));
  }

  async function startWorker(): Promise<{ stop(): Promise<void> }> {
    // A broken config or setting fails the start. A database that is down is waited for.
    await call(engine.deployedAt).catch((error: unknown) => {
      if (isEmailError(error) && error.code !== "store_unavailable") throw error;
      report.error("store_unavailable", `The worker waits for the database. ${report.describe(error)}`);
    });
    const listener = delay.listen?.(engine.waker);
    const stopSweeping = sweeper.keepSweeping(options.sweepIntervalMs ?? delay.sweepMs ?? SWEEP_MS);
    let stopping: Promise<void> | undefined;
    function stop(): Promise<void> {
      stopping ??= hookCalls.hurry(async () => {
        ticks.interrupt();
        await Promise.all([listener?.stop(), stopSweeping()]);
        await mailer.work.settled();
        // A run that turned out slow meanwhile has become work of its own.
        await mailer.work.settled();
        workers.delete(stop);
      });
      return stopping;
    }
    workers.add(stop);
    return { stop };
  }

  const close = (): Promise<void> =>
    hookCalls.hurry(async () => {
      ticks.interrupt();
      await Promise.all([sweeper.stop(), ...[...workers].map((stop) => stop())]);
      await mailer.work.idle();
      // What was under way may have set the timer again.
      await sweeper.stop();
      await mailer.work.idle();
      await Promise.all([delay.close?.(), mailer.adapter.close(), store.close()]);
    });

  return {
    trigger: (event, input) => call(() => trigger(engine, event, input)),
    executeAutomation: (id, input, { onDelay } = {}) => call(() => execute(engine, id, input, onDelay)),
    resumeAutomation: (id, { onDelay } = {}) => callDeployed(() => resumeRun(engine, id, onDelay)),
    wake: (wake) =>
      callDeployed(async () => {
        const detached: Promise<unknown>[] = [];
        await drainer.wake(wake, (work) => detached.push(work));
        await Promise.all(detached);
      }),
    tick: ({ budgetMs = engine.tickBudgetMs } = {}) => callDeployed(() => ticks.tick(budgetMs)),
    startWorker,
    async suppress(address, how = {}) {
      const key = addressKey(checkMailbox("address", address));
      return mailer.work.track(engine.inOrder(key, () => store.suppress(key, how, now())));
    },
    unsuppress: async (address, how) =>
      engine.inOrder(addressKey(address), () => store.unsuppress(address, how)),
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
      callDeployed(async () => {
        for (let from = 0; from < events.length; from += DELIVERIES_AT_ONCE) {
          await Promise.all(
            events.slice(from, from + DELIVERIES_AT_ONCE).map((event) => takeDelivery(engine, event)),
          );
        }
      }),
    close,
  };
}
