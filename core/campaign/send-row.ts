import { isOpen } from "../../scaffolds/runtime/mail/breaker.js";
import { isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { FrequencyCap } from "../../scaffolds/runtime/mail/frequency-cap.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import type { Adapter, Message, Outcome } from "../../scaffolds/runtime/mail/message.js";
import { type Pipeline, type SendRequest, trySend } from "../../scaffolds/runtime/mail/pipeline.js";
import { repeatWindowMs } from "../../scaffolds/runtime/mail/retries.js";
import type { Send, SendRecord } from "../../scaffolds/runtime/mail/send-record.js";
import { PRIORITY } from "../../scaffolds/runtime/mail/throttle.js";
import type { AppStore } from "./app-store.js";
import { type RowHandler, type RowResult, type StopControl, waitFor } from "./batches.js";
import type { Composer } from "./compose.js";
import { capEntryId } from "./frequency-cap.js";
import type { Limits } from "./limits.js";
import { campaignKey, type IdempotencyGuard, type LogEntry } from "./sent-log/format.js";
import type { MailInDoubt } from "./sent-log/history.js";
import type { SentLog } from "./sent-log/write.js";
import { type CampaignTransport, createCampaignTransport, providerDown } from "./transport.js";

const MAX_REASON_LENGTH = 500;

export interface SendSettings {
  campaign: string;
  adapter: Adapter;
  /** If true, the campaign shares the app's rate and circuit breaker. */
  isAppsProvider: boolean;
  cap: FrequencyCap | undefined;
  /** Identifies the provider's account, without holding its key. */
  account: string;
  limits: Limits;
  composer: Composer;
  /** Send the mails in doubt again, even if that may deliver them twice. */
  retryUnknown: boolean;
  now(): number;
}

/** Until when the provider would drop a repeat of this mail. */
function guardedUntil({ adapter, account }: SendSettings, guard: IdempotencyGuard | undefined): number {
  const holds = guard?.account === account && adapter.idempotencyWindowMs > 0;
  return holds ? guard.issuedAt + repeatWindowMs(adapter) : 0;
}

export function isGuarded(settings: SendSettings, guard: IdempotencyGuard | undefined): boolean {
  return settings.now() < guardedUntil(settings, guard);
}

/** Converts a mail that an earlier run left in doubt to the pipeline's record. */
function sendInDoubt(settings: SendSettings, { email, reason, guard }: MailInDoubt): Send {
  return {
    id: "",
    address: email,
    template: "",
    provider: settings.adapter.name,
    status: "unknown",
    reason,
    repeatUntil: guardedUntil(settings, guard),
    attempts: 0,
    version: 1,
    at: 0,
  };
}

/** One row's send, as the pipeline last left it, and the provider's last answer to it. */
interface RowState {
  send: Send | undefined;
  outcome: Outcome | undefined;
}

interface RowLog {
  /** Resolves once the `sending` entry is on the disk. */
  begin(): Promise<void>;
  settle(): void;
}

/**
 * The pipeline's record for one row. The send goes to the sent log, and everything else to the transport. It needs no
 * version checks, because the campaign's lock keeps other writers out.
 */
function createRowRecord(
  state: RowState,
  log: RowLog,
  transport: CampaignTransport,
  signal: AbortSignal,
  now: () => number,
): SendRecord {
  const { check, storeFor, reserveRate } = transport;
  return {
    async checkSend(_id, consent) {
      const { suppressed, breaker } = await check(consent);
      return { send: state.send, suppressed, breaker };
    },

    async beginSend(send, guard) {
      const { suppressed, breaker } = await check(guard);
      // The idempotency key can expire while the mail waits for the rate limit.
      const keyExpired = send.repeatUntil > 0 && now() >= send.repeatUntil;
      if (suppressed || keyExpired || signal.aborted || (isOpen(breaker) && !guard.ignoresBreaker))
        return false;
      await log.begin();
      state.send = send;
      return true;
    },

    async settleSend(send) {
      state.send = send;
      log.settle();
      return true;
    },

    getEntry: (key) => storeFor(key, state.outcome).getEntry(key),
    setEntry: (key, entry, expected) => storeFor(key, state.outcome).setEntry(key, entry, expected),
    deleteEntry: (key, value) => storeFor(key, state.outcome).deleteEntry(key, value),
    ...(reserveRate && { reserveRate }),
  };
}

/** Takes each row through the pipeline until it is settled, or the campaign stops. */
export function createRowSender(
  settings: SendSettings,
  log: SentLog,
  app: AppStore,
  control: StopControl,
): RowHandler {
  const { campaign, account, limits, composer, cap, now } = settings;
  const { signal, stop } = control;
  const adapter = { ...settings.adapter };
  const transport = createCampaignTransport(settings, app, control);
  const { throttle, recent } = transport;
  const id = capEntryId(campaign);
  // Store errors need no report here. The next row's check fails in the same way, and stops the campaign.
  const report = { error: () => {} };
  /** Attempts are numbered as they begin. */
  let [begun, lastAnswered] = [0, 0];

  return async (row, doubt) => {
    const email = doubt?.email ?? row.mailbox.address.toLowerCase();
    const earlierGuard = doubt?.guard;
    const forcedResend = doubt !== undefined && settings.retryUnknown && !isGuarded(settings, earlierGuard);
    const issuedAt = earlierGuard && !forcedResend ? earlierGuard.issuedAt : now();
    const guard = adapter.idempotencyWindowMs > 0 ? { account, issuedAt } : undefined;
    const state: RowState = {
      send: doubt && !forcedResend ? sendInDoubt(settings, doubt) : undefined,
      outcome: undefined,
    };
    /** Once a mail may have gone, only `sent` clears the doubt. */
    let doubtReason = doubt?.reason;
    let message: Message | undefined;
    let composeError: string | undefined;
    let logged: LogEntry["status"] | undefined;
    let firstErrorAfter = Number.POSITIVE_INFINITY;

    /** The provider has answered an attempt that began after this row's first error. */
    const providerWorks = (): boolean => lastAnswered > firstErrorAfter;
    const errorIsAbout = (): string | undefined =>
      state.outcome?.status === "retry" ? state.outcome.about : undefined;
    const exhaustedByOutage = (): boolean =>
      state.send?.status === "failed" &&
      doubtReason === undefined &&
      errorIsAbout() === "provider" &&
      !providerWorks();

    function rowResult(): RowResult & Pick<LogEntry, "status"> {
      const { send } = state;
      if (send?.status === "sent") return { status: "sent" };
      if (doubtReason !== undefined) return { status: "unknown", reason: doubtReason };
      const failed = composeError !== undefined || (send?.status === "failed" && !exhaustedByOutage());
      return {
        status: failed ? "failed" : "pending",
        reason: (composeError ?? send?.reason)?.slice(0, MAX_REASON_LENGTH),
      };
    }

    /** Doesn't wait for the disk. The next `sending` entry comes later in the file, so its sync covers this one. */
    function logResult(): RowResult {
      const result = rowResult();
      const changed = logged === undefined ? result.status === "failed" : logged !== result.status;
      if (!changed) return result;
      logged = result.status;
      // If the provider refused the mail (say, a known key with a new body), it would refuse a resend under that key too.
      const mayRepeat = result.status === "unknown" && state.outcome?.status !== "failed";
      const entry = {
        email,
        ...result,
        messageId: state.send?.messageId,
        guard: mayRepeat ? guard : undefined,
      };
      log.append(entry).catch(stop);
      return result;
    }

    function logSending(): Promise<void> {
      logged = "sending";
      return log.append({ email, status: "sending", guard });
    }

    async function compose(): Promise<Message> {
      try {
        const sendId = `bulk-${fingerprint(campaignKey(campaign), email, issuedAt)}`;
        message ??= { ...(await composer.compose(row, issuedAt)), sendId };
        return message;
      } catch (error) {
        if (!isEmailError(error) || error.code !== "unknown_placeholder") composeError = messageOf(error);
        throw error;
      }
    }

    async function send(mail: Message): Promise<Outcome> {
      const number = ++begun;
      let outcome = await adapter.send(mail);
      // This row failed in an earlier run too. Several such refusals in a row would look like an account problem.
      if (outcome.status === "pause" && outcome.unproven && row.failedBefore)
        outcome = { status: "failed", reason: outcome.reason };
      if (outcome.status === "sent" || outcome.status === "failed")
        lastAnswered = Math.max(lastAnswered, number);
      else firstErrorAfter = Math.min(firstErrorAfter, begun);
      if (outcome.status === "unknown") doubtReason = outcome.reason.slice(0, MAX_REASON_LENGTH);
      state.outcome = outcome;
      transport.onOutcome(outcome);
      return outcome;
    }

    const pipeline: Pipeline = {
      mailer: { adapter: { ...adapter, send }, throttle, recent },
      store: createRowRecord(state, { begin: logSending, settle: logResult }, transport, signal, now),
      report,
      now,
      retries: limits,
    };
    const request: SendRequest = {
      id,
      // The cap is counted under the spelling that the store already has for this person.
      address: cap && app.store ? await app.store.addressOf(row.key) : row.key,
      marketing: true,
      template: campaign,
      priority: PRIORITY.marketing,
      keepBody: "never",
      compose,
      cap,
      signal,
    };

    /**
     * Returns undefined to postpone the row. With few rows in flight, an outage may not open the breaker. So a row that
     * may be in an outage saves its last attempt until the other rows have shown whether the provider works.
     */
    async function tryUntilSettled(othersAreDone: boolean): Promise<RowResult | undefined> {
      while (!signal.aborted) {
        const result = await trySend(pipeline, request);
        if (result.status === "skipped" && doubtReason === undefined) return { status: "suppressed" };
        if (result.status === "put-off" && doubtReason === undefined) return { status: "capped" };
        if (result.status === "retry") {
          const oneLeft = state.send?.attempts === limits.maxAttempts - 1;
          await waitFor(result.until - now(), signal);
          if (oneLeft && !othersAreDone && errorIsAbout() !== "recipient" && !providerWorks())
            return undefined;
        } else if (result.status === "pause") {
          await waitFor(result.retryAfterMs ?? 0, signal);
          await transport.waitForBreaker();
        } else if (result.status !== "busy") {
          if (!exhaustedByOutage()) break;
          if (!othersAreDone) return undefined;
          stop(providerDown(rowResult().reason ?? ""));
        }
      }
      return logResult();
    }

    function onError(error: unknown): RowResult {
      if (composeError === undefined) stop(error);
      return logResult();
    }

    const settled = await tryUntilSettled(false).catch(onError);
    return settled ?? (async () => (await tryUntilSettled(true).catch(onError)) ?? logResult());
  };
}
