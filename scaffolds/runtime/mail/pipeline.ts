import { setTimeout as sleep } from "node:timers/promises";
import {
  BREAKER_KEY,
  type BreakerOptions,
  isOpen,
  noteAnswer,
  noteError,
  type Pause,
  pauseIn,
  takeProbe,
} from "./breaker.js";
import { type FrequencyCap, takePlace } from "./frequency-cap.js";
import type { Adapter, Attachment, Message, Outcome } from "./message.js";
import type { Optional } from "./options.js";
import {
  DEFAULT_RETRIES,
  type Delivery,
  decideRetry,
  GAVE_UP,
  type RetryPolicy,
  repeatWindowMs,
} from "./retries.js";
import {
  type Consent,
  IN_FLIGHT_MS,
  type KeyEntry,
  type Send,
  type SendGuard,
  type SendRecord,
} from "./send-record.js";
import type { Priority, Throttle } from "./throttle.js";

// Every mail goes through `trySend`, at the end of this file: record and consent → circuit breaker → frequency cap →
// rendering → rate and priority → record of the attempt → provider → record of the answer.
// It makes one attempt at most. retries.ts decides whether and when there is another.

/** A process's connection to the provider, shared by all its sends. */
export interface Transport {
  adapter: Adapter;
  throttle: Throttle;
  breaker?: Optional<BreakerOptions> | undefined;
  /** What this process has lately seen. Starts empty. */
  recent: {
    acceptedAt?: number;
    failing?: boolean;
    /** How many reads of the record in a row found no earlier attempt, suppression or provider error. */
    emptyChecks?: number;
  };
}

export interface Pipeline {
  mailer: Transport;
  store: SendRecord;
  report: { error(code: string, problem: unknown): void };
  now: () => number;
  retries?: RetryPolicy | undefined;
}

/** One mail that is to be sent once. */
export interface SendRequest extends Consent {
  id: string;
  template: string;
  priority: Priority;
  /** Renders the mail. What it throws is passed on, if the mail may go and the record has no body for it. */
  compose(): Promise<Message>;
  /** Whether the record may store the body between attempts. `to-repeat`: only to repeat a send in doubt. */
  keepBody: "always" | "to-repeat" | "never";
  /** The record never stores these, so each attempt needs them again. */
  attachments?: Attachment[] | undefined;
  run?: { id: string; stepId: string; lease: number } | undefined;
  /** The caller knows of no earlier attempt. Only a hint: `beginSend` still refuses a second one. */
  probablyNew?: boolean | undefined;
  /** Set by `runs retry`: the version of the send to repeat. */
  repeat?: number | undefined;
  /** The caller is waiting for the provider's answer, so an open breaker doesn't stop the mail. */
  callerWaits?: boolean | undefined;
  cap?: FrequencyCap | undefined;
  expiresAt?: number | undefined;
  /** Aborts the wait for the rate limit. */
  signal?: AbortSignal | undefined;
}

/** Returned when the send may be tried. Holds what its earlier attempts recorded. */
interface SendAllowed extends Pick<Send, "message" | "attempts" | "version" | "repeatUntil"> {
  status: "go";
  triedAt: number | undefined;
  breaker: KeyEntry | undefined;
}

const BUSY: Delivery = { status: "busy" };
const FIRST_ATTEMPT: SendAllowed = {
  status: "go",
  version: 0,
  attempts: 0,
  message: undefined,
  repeatUntil: 0,
  triedAt: undefined,
  breaker: undefined,
};
/** A wrong guess wastes a render and a turn under the rate limit, so it has to be rare. */
const EMPTY_CHECKS_TO_SKIP = 200;
const SETTLE_WAITS_MS = [0, 250, 1_000];

function hasExpired({ expiresAt }: SendRequest, now: number): boolean {
  return expiresAt !== undefined && now >= expiresAt;
}

/** Records a send as `unknown` for good: its answer was lost, and it can't be repeated safely. */
async function giveUpInDoubt({ store, now }: Pipeline, send: Send): Promise<Delivery> {
  const reason = send.reason ?? "the process ended before the provider answered";
  const listed = send.status === "unknown" && send.repeatUntil === 0;
  const last: Send = {
    ...send,
    status: "unknown",
    reason,
    repeatUntil: 0,
    version: send.version + 1,
    at: now(),
  };
  return listed || (await store.settleSend(last)) ? { status: "unknown", reason } : BUSY;
}

/** Decides from the record whether this mail may be tried now. */
async function checkRecord(pipeline: Pipeline, request: SendRequest): Promise<SendAllowed | Delivery> {
  const { mailer, store, now, retries = DEFAULT_RETRIES } = pipeline;
  const { send, suppressed, breaker } = await store.checkSend(request.id, request);
  mailer.recent.emptyChecks = send || suppressed || breaker ? 0 : (mailer.recent.emptyChecks ?? 0) + 1;
  if (send?.status === "sent") return { status: "sent", messageId: send.messageId };
  // This process holds the run's lease, so an unfinished attempt of that run was left by an earlier holder.
  const ownAttempt = request.run !== undefined && send?.runId === request.run.id;
  if (send?.status === "sending" && !ownAttempt && now() < send.at + IN_FLIGHT_MS) return BUSY;

  const { version = 0, attempts = 0, message, at: triedAt, reason = "" } = send ?? {};
  const allowed: SendAllowed = { status: "go", version, attempts, message, repeatUntil: 0, triedAt, breaker };
  const expired = hasExpired(request, now());
  // `sendEmail` may be called again for a mail that only ran out of attempts.
  const neverRefused = request.callerWaits && send?.status === "failed" && reason.startsWith(GAVE_UP);
  if (send && (version === request.repeat || neverRefused)) {
    allowed.attempts = 0;
  } else if (send?.status === "failed") {
    return { status: "failed", reason };
  } else if (send && send.status !== "retry") {
    // The send is in doubt. Repeating it is safe only while the same provider still knows its idempotency key.
    const guarded = send.provider === mailer.adapter.name && now() < send.repeatUntil;
    if (!guarded || suppressed || expired || attempts >= retries.maxAttempts)
      return giveUpInDoubt(pipeline, send);
    allowed.repeatUntil = send.repeatUntil;
  }

  if (suppressed) {
    if (send?.status === "sending") return giveUpInDoubt(pipeline, send);
    // The body was kept for another attempt, and there will be none.
    if (send?.status === "retry" && message)
      await store.settleSend({ ...send, message: undefined, version: version + 1 });
    return { status: "skipped", reason: `the address is suppressed (${suppressed})` };
  }
  if (expired)
    return { status: "expired", reason: `it expired before it could be sent${reason && `: ${reason}`}` };
  const pause = request.callerWaits ? undefined : pauseIn(breaker, now());
  return pause ? { status: "pause", reason: pause.cause, until: pause.until } : allowed;
}

/** Tells the circuit breaker of an answer, and returns the pause if it is open. */
async function informBreaker(
  { mailer: { adapter, breaker, recent }, store, report, now }: Pipeline,
  { address }: SendRequest,
  outcome: Outcome,
  { seen, probe }: { seen: KeyEntry | undefined; probe: KeyEntry | undefined },
): Promise<Pause | undefined> {
  if (outcome.status === "sent") recent.acceptedAt = now();
  const aboutRecipient = outcome.status === "retry" && outcome.about === "recipient";
  if (outcome.status === "sent" || outcome.status === "failed" || aboutRecipient) {
    if (!seen && !recent.failing) return undefined;
    recent.failing = false;
    await noteAnswer(store, probe !== undefined || (isOpen(seen) && outcome.status === "sent"));
    return undefined;
  }
  recent.failing = true;
  const repeatable = adapter.idempotencyWindowMs > 0;
  const pause = await noteError(
    store,
    { outcome, address, probe, repeatable },
    now(),
    breaker?.recipientsToOpen,
  );
  if (pause) report.error("sending_paused", pause.cause);
  return pause;
}

/** Stores the answer. Never throws: the mail may have been sent, and an error would make the caller send it again. */
async function settle({ store, report }: Pipeline, send: Send): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      await store.settleSend(send);
      return;
    } catch (error) {
      if (tries === SETTLE_WAITS_MS.length) return report.error("store_failed", error);
      await sleep(SETTLE_WAITS_MS[tries]);
    }
  }
}

/** Records an attempt, makes it, and records the answer. */
async function attempt(
  pipeline: Pipeline,
  request: SendRequest,
  allowed: SendAllowed,
  message: Message,
): Promise<Delivery> {
  const { mailer, store, report, now, retries = DEFAULT_RETRIES } = pipeline;
  const { adapter, recent } = mailer;
  const { address, marketing, topic, run, keepBody, callerWaits = false } = request;
  if (hasExpired(request, now())) return BUSY;
  const seen = allowed.breaker;
  const mustProbe = seen !== undefined && isOpen(seen) && !callerWaits;
  const probe = mustProbe ? await takeProbe(store, seen, now()) : undefined;
  if (mustProbe && !probe) return BUSY;

  const at = now();
  const windowMs = repeatWindowMs(adapter);
  const keeps = keepBody === "always" || (keepBody === "to-repeat" && windowMs > 0);
  const body = message.attachments ? { ...message, attachments: undefined } : message;
  const kept = keeps ? body : undefined;
  const begun: Send = {
    id: request.id,
    runId: run?.id,
    stepId: run?.stepId,
    address,
    template: request.template,
    status: "sending",
    provider: adapter.name,
    reason: undefined,
    messageId: undefined,
    message: windowMs > 0 ? kept : undefined,
    repeatUntil: allowed.repeatUntil || (windowMs > 0 ? at + windowMs : 0),
    attempts: allowed.attempts + 1,
    version: allowed.version + 1,
    at,
  };
  const guard: SendGuard = {
    address,
    marketing,
    topic,
    lease: run?.lease,
    ignoresBreaker: callerWaits || mustProbe,
    unchecked: allowed === FIRST_ATTEMPT,
  };
  // Taking the probe may have been slow.
  if (hasExpired(request, at) || !(await store.beginSend(begun, guard))) {
    if (seen && probe) await store.setEntry(BREAKER_KEY, seen, { value: probe.value });
    return BUSY;
  }

  const othersAccepted = allowed.attempts > 0 && (recent.acceptedAt ?? 0) > (allowed.triedAt ?? at);
  // After a stall this long, other processes treat this attempt as lost.
  const stalled = now() - at >= IN_FLIGHT_MS;
  const outcome: Outcome = stalled
    ? { status: "retry", reason: "the process stalled" }
    : await adapter.send(message);
  const pause = await informBreaker(pipeline, request, outcome, { seen, probe }).catch((error: unknown) => {
    report.error("store_failed", error);
    return undefined;
  });
  const facts = {
    send: begun,
    body: kept,
    outcome,
    pause,
    othersAccepted,
    callerWaits,
    wasInDoubt: allowed.repeatUntil > 0,
  };
  const [change, delivery] = decideRetry(facts, retries, now());
  await settle(pipeline, Object.assign({}, begun, change, { version: begun.version + 1, at: now() }));
  return delivery;
}

function attemptInTurn(
  pipeline: Pipeline,
  request: SendRequest,
  allowed: SendAllowed,
  composed: Message,
): Promise<Delivery> {
  const { mailer, store } = pipeline;
  const { id, priority, attachments, signal } = request;
  // `sendId` is the idempotency key. A provider refuses a known key with a new body, so each new body gets a new key.
  const sendId = composed.sendId ?? (allowed.version === 0 ? id : `${id}_${allowed.version}`);
  const message = Object.assign({}, composed, attachments && { attachments }, { sendId });
  const { reserveRate } = store;
  const reserve = reserveRate && ((ms: number): Promise<number> => reserveRate(mailer.adapter.name, ms));
  return mailer.throttle(() => attempt(pipeline, request, allowed, message), { priority, reserve, signal });
}

/**
 * `beginSend` refuses all that `checkRecord` would, so the read only spares work on a mail that can't go. After a long
 * series of reads that found nothing, a new mail goes without one.
 */
function maySkipCheck({ mailer }: Pipeline, request: SendRequest): boolean {
  const { probablyNew, cap, repeat, expiresAt } = request;
  const plain = probablyNew === true && !cap && repeat === undefined && expiresAt === undefined;
  return plain && (mailer.recent.emptyChecks ?? 0) >= EMPTY_CHECKS_TO_SKIP;
}

/** Takes a mail through the pipeline, for one attempt at most. */
export async function trySend(pipeline: Pipeline, request: SendRequest): Promise<Delivery> {
  const { mailer, store, now } = pipeline;
  let composing: Promise<Message> | undefined;
  if (maySkipCheck(pipeline, request)) {
    composing = request.compose();
    // An error in rendering counts only if the record allows the mail. It is thrown again below.
    const composed = await composing.catch(() => undefined);
    const delivery = composed ? await attemptInTurn(pipeline, request, FIRST_ATTEMPT, composed) : BUSY;
    if (delivery !== BUSY) return delivery;
    mailer.recent.emptyChecks = 0;
  }

  const allowed = await checkRecord(pipeline, request);
  if (allowed.status !== "go") return allowed;
  const { cap, marketing } = request;
  const full = cap && marketing ? await takePlace(store, cap, request, now) : undefined;
  if (full) return { status: "put-off", reason: full.why, until: full.until };
  return attemptInTurn(
    pipeline,
    request,
    allowed,
    allowed.message ?? (await (composing ?? request.compose())),
  );
}
