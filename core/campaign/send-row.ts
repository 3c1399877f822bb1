import { isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { FrequencyCap } from "../../scaffolds/runtime/mail/frequency-cap.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import type { Adapter, Message, Outcome } from "../../scaffolds/runtime/mail/message.js";
import { type Pipeline, type SendRequest, trySend } from "../../scaffolds/runtime/mail/pipeline.js";
import type { Send } from "../../scaffolds/runtime/mail/send-record.js";
import { PRIORITY } from "../../scaffolds/runtime/mail/throttle.js";
import { campaignKey } from "./sent-log/erase.js";
import type { AppStore } from "./app-store.js";
import { type Control, type RowHandler, type Verdict, waitFor } from "./batches.js";
import { placeId } from "./frequency-cap.js";
import type { Composer } from "./compose.js";
import type { Doubt } from "./sent-log/history.js";
import { createOutlet, providerDown } from "./transport.js";
import { createRowRecord, type RowState } from "./row-record.js";
import type { Entry, Guard, SentLog } from "./sent-log/write.js";
import type { Limits } from "./limits.js";

const LONGEST_REASON = 500;

export interface Sender {
  campaign: string;
  adapter: Adapter;
  /** Only then does the campaign share the app's rate and circuit breaker. */
  isAppsProvider: boolean;
  cap: FrequencyCap | undefined;
  account: string;
  limits: Limits;
  composer: Composer;
  /** A person has asked for the mails in doubt to be sent again. */
  retryUnknown: boolean;
  now(): number;
}

/** Until when the provider would drop a repeat of this mail. */
function guardedUntil({ adapter, account }: Sender, guard: Guard | undefined): number {
  const holds = guard?.account === account && adapter.idempotencyWindowMs > 0;
  return holds ? guard.issuedAt + adapter.idempotencyWindowMs * 0.95 : 0;
}

export function isGuarded(sender: Sender, guard: Guard | undefined): boolean {
  return sender.now() < guardedUntil(sender, guard);
}

/** An earlier run's doubt, as the pipeline records one. */
function sendInDoubt(sender: Sender, { email, reason, guard }: Doubt): Send {
  return {
    ...{ id: "", address: email, template: "", provider: sender.adapter.name, status: "unknown", reason },
    ...{ repeatUntil: guardedUntil(sender, guard), attempts: 0, version: 1, at: 0 },
  };
}

/** Takes each row through the pipeline until it is settled, or the campaign stops. */
export function createRowSender(sender: Sender, log: SentLog, app: AppStore, control: Control): RowHandler {
  const { campaign, account, limits, composer, cap, now } = sender;
  const { signal, stop } = control;
  const adapter = { ...sender.adapter };
  const outlet = createOutlet(sender, app, control);
  const { throttle, recent } = outlet;
  const id = placeId(campaign);
  // A store that fails here fails again at the next row's check, which stops the campaign.
  const report = { error: () => {} };
  /** Attempts are numbered as they begin. */
  let [begun, lastAnswered] = [0, 0];

  return async (row, doubt) => {
    const email = doubt?.email ?? row.mailbox.address.toLowerCase();
    const former = doubt?.guard;
    const repeatsAnyway = doubt !== undefined && sender.retryUnknown && !isGuarded(sender, former);
    const issuedAt = former && !repeatsAnyway ? former.issuedAt : now();
    const guard = adapter.idempotencyWindowMs > 0 ? { account, issuedAt } : undefined;
    const state: RowState = {
      send: doubt && !repeatsAnyway ? sendInDoubt(sender, doubt) : undefined,
      outcome: undefined,
    };
    /** Once a mail may have gone, only `sent` clears the doubt. */
    let inDoubt = doubt?.reason;
    let message: Message | undefined;
    let notComposed: string | undefined;
    let logged: Entry["status"] | undefined;
    let firstErrorAfter = Number.POSITIVE_INFINITY;

    /** The provider has answered an attempt that began after this row's first error. */
    const providerWorks = (): boolean => lastAnswered > firstErrorAfter;
    const errorIsAbout = (): string | undefined =>
      state.outcome?.status === "retry" ? state.outcome.about : undefined;
    const ranOutInOutage = (): boolean =>
      state.send?.status === "failed" &&
      inDoubt === undefined &&
      errorIsAbout() === "provider" &&
      !providerWorks();

    function verdict(): Verdict & Pick<Entry, "status"> {
      const { send } = state;
      if (send?.status === "sent") return { status: "sent" };
      if (inDoubt !== undefined) return { status: "unknown", reason: inDoubt };
      const failed = notComposed !== undefined || (send?.status === "failed" && !ranOutInOutage());
      return {
        status: failed ? "failed" : "pending",
        reason: (notComposed ?? send?.reason)?.slice(0, LONGEST_REASON),
      };
    }

    /** Nothing waits for an outcome to reach the disk: the next intent is behind it in the file. */
    function logVerdict(): Verdict {
      const result = verdict();
      const isNews = logged === undefined ? result.status === "failed" : logged !== result.status;
      if (!isNews) return result;
      logged = result.status;
      // A refusal, such as that of a known key with a new body, would come again under the same key.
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

    function logIntent(): Promise<void> {
      logged = "sending";
      return log.append({ email, status: "sending", guard });
    }

    async function compose(): Promise<Message> {
      try {
        const sendId = `bulk-${fingerprint(campaignKey(campaign), email, issuedAt)}`;
        message ??= { ...(await composer.compose(row, issuedAt)), sendId };
        return message;
      } catch (error) {
        if (!isEmailError(error) || error.code !== "unknown_placeholder") notComposed = messageOf(error);
        throw error;
      }
    }

    async function send(mail: Message): Promise<Outcome> {
      const number = ++begun;
      let outcome = await adapter.send(mail);
      // Once only such rows are left, their refusals together would look like the account's.
      if (outcome.status === "pause" && outcome.unproven && row.failedBefore)
        outcome = { status: "failed", reason: outcome.reason };
      if (outcome.status === "sent" || outcome.status === "failed")
        lastAnswered = Math.max(lastAnswered, number);
      else firstErrorAfter = Math.min(firstErrorAfter, begun);
      if (outcome.status === "unknown") inDoubt = outcome.reason.slice(0, LONGEST_REASON);
      state.outcome = outcome;
      outlet.hear(outcome);
      return outcome;
    }

    const pipeline: Pipeline = {
      mailer: { adapter: { ...adapter, send }, throttle, recent },
      store: createRowRecord(state, { begin: logIntent, settle: logVerdict }, outlet, signal, now),
      report,
      now,
      retries: limits,
    };
    const request: SendRequest = {
      id,
      // The cap counts under the spelling that the person's runs have.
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
     * Too few rows may be in flight to open the breaker. So a row whose errors may be an outage keeps its last
     * attempt until the others have gone, and have shown whether the provider works.
     */
    async function tryUntilSettled(othersAreDone: boolean): Promise<Verdict | undefined> {
      while (!signal.aborted) {
        const result = await trySend(pipeline, request);
        if (result.status === "skipped" && inDoubt === undefined) return { status: "suppressed" };
        if (result.status === "put-off" && inDoubt === undefined) return { status: "capped" };
        if (result.status === "retry") {
          const oneLeft = state.send?.attempts === limits.maxAttempts - 1;
          await waitFor(result.until - now(), signal);
          if (oneLeft && !othersAreDone && errorIsAbout() !== "recipient" && !providerWorks())
            return undefined;
        } else if (result.status === "pause") {
          await waitFor(result.retryAfterMs ?? 0, signal);
          await outlet.sitOutPause();
        } else if (result.status !== "busy") {
          if (!ranOutInOutage()) break;
          if (!othersAreDone) return undefined;
          stop(providerDown(verdict().reason ?? ""));
        }
      }
      return logVerdict();
    }

    function failed(error: unknown): Verdict {
      if (notComposed === undefined) stop(error);
      return logVerdict();
    }

    const settled = await tryUntilSettled(false).catch(failed);
    return settled ?? (async () => (await tryUntilSettled(true).catch(failed)) ?? logVerdict());
  };
}
