import { BREAKER_KEY, pauseOf } from "../../scaffolds/runtime/mail/breaker.js";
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
import { type Control, waitFor } from "./batches.js";
import type { Sender } from "./send-row.js";
import { burstOf } from "./limits.js";

/** For each of `--max-attempts`. The default of five gives the breaker time for five probes. */
const PATIENCE_MS = 3000;

const CURES = {
  quota: "Run the same command when the quota allows",
  credentials: "Correct the provider's credentials, and run the same command",
  sender: "Verify the sender with the provider, or change --from, and run the same command",
  account: "Put the provider's account or settings right, and run the same command",
};

type Cause = keyof typeof CURES;

/** What all the rows of a campaign share: the rate, the circuit breaker and the app's suppressions. */
export interface CampaignOutlet extends Omit<Transport, "adapter">, Pick<SendRecord, "reserveRate"> {
  /** Where a mark is kept, for a row whose last answer was `outcome`. */
  marksFor(key: string, outcome: Outcome | undefined): KeyValueStore;
  check(consent: Consent): Promise<SendCheck>;
  /** Takes note of an answer. One that refuses the account stops the campaign. */
  hear(outcome: Outcome): void;
  /** Waits until the breaker lets a mail through, or stops the campaign if that is too far off. */
  sitOutPause(): Promise<void>;
}

function refusesAll(cause: Cause, reason: string, note = ""): EmailError {
  const what =
    cause === "quota"
      ? "The provider's quota stopped the campaign"
      : `The provider refuses all mail (${cause})`;
  return new EmailError(cause, `${what}: ${reason}`, `${CURES[cause]}: it goes on where it stopped.${note}`);
}

export function providerDown(reason: string, note = ""): EmailError {
  const message = `Stopped because the provider gives no clear answer. The last: ${reason}`;
  return new EmailError("provider_down", message, `Run the same command when the provider is back.${note}`);
}

/** The breaker keeps its cause as a sentence, which is also all that the first release wrote. */
function errorForPause(sentence: string, note: string): EmailError {
  const [, cause = "", reason = sentence] = /^sending is paused \((\w+)\): (.*)/s.exec(sentence) ?? [];
  const isCause = (text: string): text is Cause => Object.hasOwn(CURES, text);
  return isCause(cause) ? refusesAll(cause, reason, note) : providerDown(reason, note);
}

/** The rate that the campaign shares with the app, if it does. A higher `--max-per-second` says that the account allows more. */
export function accountRate({ adapter, limits, isAppsProvider }: Sender, app: AppStore): number | undefined {
  return isAppsProvider && app.store ? Math.max(limits.maxPerSecond, adapter.limits.perSecond) : undefined;
}

export function createOutlet(sender: Sender, app: AppStore, { signal, stop }: Control): CampaignOutlet {
  const { limits, now } = sender;
  const memory = createMemoryRecord();
  const shared = sender.isAppsProvider ? app.store : undefined;
  const breaker = shared ?? memory;
  const rate = {
    perSecond: limits.maxPerSecond,
    concurrency: limits.concurrency,
    burst: burstOf(limits),
    accountPerSecond: accountRate(sender, app),
  };
  const throttle = createThrottle(() => rate);
  const attempts = new Set<Promise<unknown>>();
  let outage: { since?: number; askedMs: number } = { askedMs: 0 };

  async function track<Result>(attempt: Promise<Result>): Promise<Result> {
    attempts.add(attempt);
    try {
      return await attempt;
    } finally {
      attempts.delete(attempt);
    }
  }

  return {
    throttle: (work, turn) => throttle(() => track(work()), turn),
    recent: {},
    ...(shared?.reserveRate && { reserveRate: shared.reserveRate }),

    marksFor(key, outcome) {
      if (key !== BREAKER_KEY) return app.store ?? memory;
      // The key and the sender come from this shell. A wrong one must not pause the app, or the corrected command.
      const ownFault =
        outcome?.status === "pause" &&
        !outcome.unproven &&
        (outcome.cause === "credentials" || outcome.cause === "sender");
      return ownFault ? memory : breaker;
    },

    async check(consent) {
      const found = await app.check(consent);
      return {
        suppressed: found.suppressed,
        breaker: shared ? found.breaker : await memory.getEntry(BREAKER_KEY),
      };
    },

    hear(outcome) {
      if (outcome.status === "sent" || outcome.status === "failed") outage = { askedMs: 0 };
      if (outcome.status === "retry") outage.askedMs = Math.max(outage.askedMs, outcome.retryAfterMs ?? 0);
      if (outcome.status === "pause" && !outcome.unproven) stop(refusesAll(outcome.cause, outcome.reason));
    },

    async sitOutPause() {
      let pause = await pauseOf(breaker, now());
      // One of the campaign's own attempts may be the probe that ends the pause.
      while (pause && attempts.size > 0) {
        await Promise.allSettled(attempts);
        pause = await pauseOf(breaker, now());
      }
      if (!pause) return;
      outage.since ??= performance.now();
      const leftMs = outage.since + limits.maxAttempts * (PATIENCE_MS + outage.askedMs) - performance.now();
      const waitMs = Math.max(pause.until - now(), 1);
      if (waitMs <= leftMs) return waitFor(waitMs, signal);
      const note = shared
        ? ` The app's sending is paused too, until ${new Date(pause.until).toISOString()} at least.`
        : "";
      stop(errorForPause(pause.cause, note));
    },
  };
}
