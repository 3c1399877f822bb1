import { durationMs } from "../config/duration.js";
import type { Config } from "../config/schema.js";
import { EmailError } from "../runtime/errors.js";
import { checkMailbox, type MailerParts } from "../runtime/mailer.js";
import type { Env } from "../runtime/message.js";
import type { Automations } from "./api.js";
import type { DelayStrategy } from "./delay-strategy.js";
import type { Engine } from "./engine.js";
import { trackDeployment } from "./holds.js";
import type { Hooks } from "./hooks.js";
import { execute, takeDelivery, trigger } from "./intake.js";
import { createReporter, type ReportOptions } from "./report.js";
import { IN_FLIGHT_MS, type Store } from "./store.js";
import { createSweeper } from "./sweeper.js";
import { createTick } from "./tick.js";
import { resumeRun, wakeRun } from "./work.js";

export interface AutomationsOptions<AutomationId extends string = string>
  extends Hooks<AutomationId>,
    ReportOptions {
  mailer: MailerParts;
  config: () => Config;
  store: Store;
  delay: DelayStrategy;
  /** The mailer's unless given. */
  env?: Env | undefined;
  now?: (() => number) | undefined;
  /** How long finished runs and idempotency keys are kept: `30d` unless given, and `1d` at least. */
  retention?: string | undefined;
  /** How long the run of a process that died lies untouched: 30,000 unless given, and a minute at most. */
  leaseMs?: number | undefined;
  /** How long a tick takes new runs: 7,000 unless given. Keep it well under a serverless function's limit. */
  tickBudgetMs?: number | undefined;
}

/** Leaves time to finish the last mails within a serverless function's ten seconds. */
const TICK_BUDGET_MS = 7_000;
const SWEEP_MS = 2_000;
const DELIVERIES_AT_ONCE = 100;
const MOST_RUNS_AT_ONCE = 1000;

type Limits = Pick<Engine, "retentionMs" | "leaseMs" | "tickBudgetMs">;

function limitsOf(options: Pick<AutomationsOptions, "retention" | "leaseMs" | "tickBudgetMs">): Limits {
  const { retention = "30d", leaseMs = 30_000, tickBudgetMs = TICK_BUDGET_MS } = options;
  const retentionMs = durationMs(retention);
  if (!(retentionMs >= durationMs("1d"))) {
    throw new EmailError(
      "invalid_option",
      `retention is "${retention}".`,
      "Give a duration of 1d or more, such as 90d.",
    );
  }
  if (!(Number.isInteger(leaseMs) && leaseMs >= 100 && leaseMs <= IN_FLIGHT_MS)) {
    throw new EmailError(
      "invalid_option",
      `leaseMs is ${leaseMs}.`,
      `Give a whole number from 100 to ${IN_FLIGHT_MS}.`,
    );
  }
  if (!(tickBudgetMs > 0)) {
    throw new EmailError("invalid_option", `tickBudgetMs is ${tickBudgetMs}.`, "Give a number above 0.");
  }
  return { retentionMs, leaseMs, tickBudgetMs };
}

/** Opens no connection and starts no timer until one of its functions is called. */
export function createAutomations<EventName extends string = string, AutomationId extends string = string>(
  options: AutomationsOptions<AutomationId>,
): Automations<EventName, AutomationId> {
  const { mailer, config, store, delay, env = mailer.env, now = Date.now } = options;
  const report = createReporter(options, env, now);
  const underWay = new Set<Promise<unknown>>();
  const workers = new Set<() => Promise<void>>();
  const engine: Engine = {
    ...{ mailer, config, store, delay, env, now, report, ...limitsOf(options) },
    // Hooks are only ever called with ids from the config, which is where AutomationId comes from.
    hooks: options as unknown as Hooks,
    deployedAt: trackDeployment(store, config, now),
    waker: {
      wake: (wake) => call(() => wakeRun(engine, wake)),
      sweepBy: (at) => sweeper.sweepBy(at),
      concurrency: () => Math.min(mailer.limits().concurrency, MOST_RUNS_AT_ONCE),
      now,
      report,
    },
  };
  let checked = false;
  const tick = createTick(engine);
  const sweeper = createSweeper(async (goOn) => {
    try {
      return (await call(() => tick(budget(engine.tickBudgetMs, goOn)))).nextAt;
    } catch (error) {
      report.error("sweep_failed", error);
      return now() + SWEEP_MS;
    }
  }, now);

  function budget(budgetMs: number, goOn = (): boolean => true): () => boolean {
    const deadline = now() + budgetMs;
    return () => now() < deadline && goOn();
  }

  /** Keeps track of work, so that `close` can wait for it. */
  async function call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!checked) delay.check?.(engine.waker);
    checked = true;
    const result = engine.deployedAt().then(work);
    underWay.add(result);
    return result.finally(() => underWay.delete(result));
  }

  return {
    trigger: (event, input) => call(() => trigger(engine, event, input)),
    executeAutomation: (id, input, { onDelay } = {}) => call(() => execute(engine, id, input, onDelay)),
    resumeAutomation: (id, { onDelay } = {}) => call(() => resumeRun(engine, id, onDelay)),
    wake: engine.waker.wake,
    async tick({ budgetMs = engine.tickBudgetMs } = {}) {
      const goOn = budget(budgetMs);
      return (await call(() => tick(goOn))).result;
    },
    async startWorker() {
      // A broken config or store fails the start, not every sweep after it.
      const listener = await call(async () => delay.listen?.(engine.waker));
      const stopSweeping = sweeper.keepSweeping(delay.sweepMs ?? SWEEP_MS);
      async function stop(): Promise<void> {
        if (!workers.delete(stop)) return;
        await Promise.all([listener?.stop(), stopSweeping()]);
        await Promise.allSettled(underWay);
      }
      workers.add(stop);
      return { stop };
    },
    suppress: async (address, how = {}) => store.suppress(checkMailbox("address", address), how, now()),
    unsuppress: (address, how) => store.unsuppress(address, how),
    async listSuppressed(paging) {
      const { items, cursor } = await store.listSuppressions(paging);
      const all = items.filter(({ topic, reason }) => !topic || reason === "bounced");
      const emails = new Set(all.flatMap(({ address }) => address ?? []));
      const hashes = new Set(all.flatMap(({ address, hash }) => (address ? [] : hash)));
      return { emails: [...emails], hashes: hashes.size > 0 ? [...hashes] : undefined, cursor };
    },
    forget: async (address) => store.forget(checkMailbox("address", address), now()),
    recordDeliveryEvents: (events) =>
      call(async () => {
        for (let from = 0; from < events.length; from += DELIVERIES_AT_ONCE) {
          await Promise.all(
            events.slice(from, from + DELIVERIES_AT_ONCE).map((event) => takeDelivery(engine, event)),
          );
        }
      }),
    async close() {
      await Promise.all([...workers].map((stop) => stop()));
      await Promise.all([sweeper.stop(), Promise.allSettled(underWay)]);
      // What was under way may have set the timer again.
      await sweeper.stop();
      await Promise.all([delay.close?.(), mailer.adapter.close(), store.close()]);
    },
  };
}
