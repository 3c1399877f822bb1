import { BREAKER_KEY, describePause, pauseOf } from "../../scaffolds/runtime/mail/breaker.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Outcome } from "../../scaffolds/runtime/mail/message.js";
import type { Transport } from "../../scaffolds/runtime/mail/pipeline.js";
import {
  type Consent,
  createMemoryRecord,
  type KeyValueStore,
  type SendCheck,
  type SendRecord,
} from "../../scaffolds/runtime/mail/send-record.js";
import { createThrottle } from "../../scaffolds/runtime/mail/throttle.js";
import type { AppStore } from "./app-store.js";
import { type StopControl, waitFor } from "./batches.js";
import { burstOf } from "./limits.js";
import type { SendSettings } from "./send-row.js";

/** How long a campaign waits out an outage, for each of `--max-attempts`. That is time for one probe each. */
const OUTAGE_WAIT_MS = 3000;

const CAUSES = ["quota", "credentials", "sender", "account"] as const;
type Cause = (typeof CAUSES)[number];

const FIXES: Record<Cause, string> = {
  quota: "Run the same command when the quota allows",
  credentials: "Correct the provider's credentials, and run the same command",
  sender: "Verify the sender with the provider, or change --from, and run the same command",
  account: "Fix the provider's account or settings, and run the same command",
};

/** What all the rows of a campaign share: the rate, the circuit breaker and the app's suppressions. */
export interface CampaignTransport extends Omit<Transport, "adapter">, Pick<SendRecord, "reserveRate"> {
  /** Which store holds the entry `key`, for a row whose last outcome was `outcome`. */
  storeFor(key: string, outcome: Outcome | undefined): KeyValueStore;
  check(consent: Consent): Promise<SendCheck>;
  /** Call with each answer from the provider. It stops the campaign if the provider refuses the account. */
  onOutcome(outcome: Outcome): void;
  /** Waits until the breaker lets a mail through, or stops the campaign if that would take too long. */
  waitForBreaker(): Promise<void>;
}

function accountError(cause: Cause, reason: string, note = ""): EmailError {
  const what =
    cause === "quota"
      ? "The provider's quota stopped the campaign"
      : `The provider refuses all mail (${cause})`;
  return new EmailError(cause, `${what}: ${reason}`, `${FIXES[cause]}: it goes on where it stopped.${note}`);
}

export function providerDown(reason: string, note = ""): EmailError {
  const message = `Stopped because the provider gives no clear answer. The last error: ${reason}`;
  return new EmailError("provider_down", message, `Run the same command when the provider is back.${note}`);
}

/** The breaker stores only its description of a pause, so this finds the cause that gives such a description. */
function pauseError(description: string, note: string): EmailError {
  for (const cause of CAUSES) {
    const prefix = describePause({ status: "pause", cause, reason: "" });
    if (description.startsWith(prefix)) return accountError(cause, description.slice(prefix.length), note);
  }
  return providerDown(description.replace(describePause({ status: "unknown", reason: "" }), ""), note);
}

/** The account's rate, if the campaign shares it with the app. `--max-per-second` can raise it above the provider's default. */
export function accountRate(
  { adapter, limits, isAppsProvider }: SendSettings,
  app: AppStore,
): number | undefined {
  return isAppsProvider && app.store ? Math.max(limits.maxPerSecond, adapter.limits.perSecond) : undefined;
}

export function createCampaignTransport(
  settings: SendSettings,
  app: AppStore,
  { signal, stop }: StopControl,
): CampaignTransport {
  const { limits, now } = settings;
  const memory = createMemoryRecord();
  const shared = settings.isAppsProvider ? app.store : undefined;
  const breaker = shared ?? memory;
  const rate = {
    perSecond: limits.maxPerSecond,
    concurrency: limits.concurrency,
    burst: burstOf(limits),
    accountPerSecond: accountRate(settings, app),
  };
  const throttle = createThrottle(() => rate);
  const inFlight = new Set<Promise<unknown>>();
  let outage: { since?: number; retryAfterMs: number } = { retryAfterMs: 0 };

  async function track<Result>(attempt: Promise<Result>): Promise<Result> {
    inFlight.add(attempt);
    try {
      return await attempt;
    } finally {
      inFlight.delete(attempt);
    }
  }

  return {
    throttle: (work, turn) => throttle(() => track(work()), turn),
    recent: {},
    ...(shared?.reserveRate && { reserveRate: shared.reserveRate }),

    storeFor(key, outcome) {
      if (key !== BREAKER_KEY) return app.store ?? memory;
      // The API key and the sender come from this shell. A wrong one must not pause the app, or the next run with the right one.
      const isLocalMistake =
        outcome?.status === "pause" &&
        !outcome.unproven &&
        (outcome.cause === "credentials" || outcome.cause === "sender");
      return isLocalMistake ? memory : breaker;
    },

    async check(consent) {
      const found = await app.check(consent);
      return {
        suppressed: found.suppressed,
        breaker: shared ? found.breaker : await memory.getEntry(BREAKER_KEY),
      };
    },

    onOutcome(outcome) {
      if (outcome.status === "sent" || outcome.status === "failed") outage = { retryAfterMs: 0 };
      if (outcome.status === "retry")
        outage.retryAfterMs = Math.max(outage.retryAfterMs, outcome.retryAfterMs ?? 0);
      if (outcome.status === "pause" && !outcome.unproven) stop(accountError(outcome.cause, outcome.reason));
    },

    async waitForBreaker() {
      let pause = await pauseOf(breaker, now());
      // One of the campaign's own attempts may be the probe that ends the pause.
      while (pause && inFlight.size > 0) {
        await Promise.allSettled(inFlight);
        pause = await pauseOf(breaker, now());
      }
      if (!pause) return;
      outage.since ??= performance.now();
      const leftMs =
        outage.since + limits.maxAttempts * (OUTAGE_WAIT_MS + outage.retryAfterMs) - performance.now();
      const waitMs = Math.max(pause.until - now(), 1);
      if (waitMs <= leftMs) return waitFor(waitMs, signal);
      const note = shared
        ? ` The app's sending is paused too, until ${new Date(pause.until).toISOString()} at least.`
        : "";
      stop(pauseError(pause.cause, note));
    },
  };
}
