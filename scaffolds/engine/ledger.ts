import { backoffMs } from "../runtime/attempts.js";
import type { MailerParts } from "../runtime/mailer.js";
import type { Message, Outcome } from "../runtime/message.js";
import type { Send } from "./records.js";
import type { Reporter } from "./report.js";
import { type Consent, IN_FLIGHT_MS, PAUSE_MARK, type Store } from "./store.js";

/** With the backoff, about four hours. */
export const MAX_ATTEMPTS = 17;
/** How long a pause lasts before the next send finds out whether it is over. */
const PAUSE_MS = 60_000;

export interface Ledger {
  mailer: MailerParts;
  store: Store;
  report: Reporter;
  now: () => number;
}

/** One mail that is to be sent once. */
export interface Order extends Consent {
  id: string;
  template: string;
  run?: { id: string; stepId: string; lease: number } | undefined;
  /** A person has asked to repeat this version of the send. */
  repeat?: number | undefined;
}

export type Delivery =
  | { status: "sent"; messageId?: string | undefined }
  | { status: "failed" | "unknown" | "skipped"; reason: string }
  | { status: "retry" | "pause"; reason: string; until: number; inDoubt?: boolean }
  /** Something changed since the review, or another process has this send in hand. */
  | { status: "busy" };

/** Leave to make an attempt, with what the earlier ones left behind. */
export type Permit = { status: "go" } & Pick<Send, "message" | "attempts" | "version" | "repeatUntil">;

/** Decides from the ledger and the suppression list whether this mail may be tried now. */
export async function review({ mailer, store, now }: Ledger, order: Order): Promise<Permit | Delivery> {
  const { send, suppressed, pause } = await store.checkSend(order.id, order, now());
  if (send?.status === "sent") return { status: "sent", messageId: send.messageId };
  // Whoever holds a run's lease knows that an open attempt is a former holder's.
  if (send?.status === "sending" && !order.run && now() < send.at + IN_FLIGHT_MS) return { status: "busy" };

  const { version = 0, attempts = 0, message } = send ?? {};
  let permit: Permit = { status: "go", version, attempts, message, repeatUntil: 0 };
  if (send && version === order.repeat) {
    permit = { ...permit, attempts: 0 };
  } else if (send?.status === "failed") {
    return { status: "failed", reason: send.reason ?? "" };
  } else if (send && send.status !== "retry") {
    const guarded = send.provider === mailer.adapter.name && now() < send.repeatUntil;
    if (!guarded || suppressed || attempts >= MAX_ATTEMPTS) {
      const reason = send.reason ?? "the process ended before the provider answered";
      const listed = send.status === "unknown" && send.repeatUntil === 0;
      const last: Send = {
        ...send,
        status: "unknown",
        reason,
        repeatUntil: 0,
        version: version + 1,
        at: now(),
      };
      return listed || (await store.settleSend(last)) ? { status: "unknown", reason } : { status: "busy" };
    }
    permit = { ...permit, repeatUntil: send.repeatUntil };
  }

  if (suppressed) return { status: "skipped", reason: `the address is suppressed (${suppressed})` };
  // A caller of sendEmail is waiting, and is better served by the provider's answer of this moment.
  if (pause && order.run) return { status: "pause", reason: pause.value, until: pause.expiresAt ?? now() };
  return permit;
}

/** What an answer means for the ledger and the caller. Once an attempt is in doubt, only `sent` clears it. */
function conclude(begun: Send, outcome: Outcome, wasInDoubt: boolean, at: number): [Partial<Send>, Delivery] {
  if (outcome.status === "sent") return [{ message: undefined, ...outcome }, outcome];
  const inDoubt = wasInDoubt || outcome.status === "unknown";
  const status = inDoubt ? "unknown" : "retry";

  if (outcome.status === "pause") {
    const reason = `sending is paused (${outcome.cause}): ${outcome.reason}`;
    // The cure may be another sender, so a mail that surely stayed here is composed afresh.
    const message = inDoubt ? begun.message : undefined;
    const change = { status, reason, message, attempts: begun.attempts - 1 } as const;
    return [change, { status: "pause", reason, until: at + PAUSE_MS, inDoubt }];
  }

  const { reason } = outcome;
  const until = at + backoffMs(begun.attempts, outcome.status === "retry" ? outcome.retryAfterMs : 0);
  if (
    outcome.status !== "failed" &&
    begun.attempts < MAX_ATTEMPTS &&
    (!inDoubt || until < begun.repeatUntil)
  ) {
    return [
      { status, reason },
      { status: "retry", reason, until, inDoubt },
    ];
  }
  if (inDoubt) {
    const message = begun.repeatUntil > 0 ? begun.message : undefined;
    return [
      { status, reason, message, repeatUntil: 0 },
      { status: "unknown", reason },
    ];
  }
  const why = outcome.status === "retry" ? `gave up after ${begun.attempts} attempts: ${reason}` : reason;
  return [
    { status: "failed", reason: why, message: undefined },
    { status: "failed", reason: why },
  ];
}

/** Records an attempt, makes it, and records the answer. */
export function attempt(ledger: Ledger, order: Order, permit: Permit, composed: Message): Promise<Delivery> {
  const { mailer, store, report, now } = ledger;
  const { adapter } = mailer;
  // A provider refuses a known key with a new body, so each new body has its own.
  const sendId = composed.sendId ?? (permit.version === 0 ? order.id : `${order.id}_${permit.version}`);
  const message = { ...composed, sendId };
  const kept = { ...message, attachments: undefined };

  return mailer.throttle(async () => {
    const at = now();
    const guardMs = Math.floor(adapter.idempotencyWindowMs * 0.95);
    const begun: Send = {
      id: order.id,
      runId: order.run?.id,
      stepId: order.run?.stepId,
      address: order.address,
      template: order.template,
      status: "sending",
      provider: adapter.name,
      messageId: undefined,
      message: guardMs > 0 ? kept : undefined,
      repeatUntil: permit.repeatUntil || (guardMs > 0 ? at + guardMs : 0),
      attempts: permit.attempts + 1,
      version: permit.version + 1,
      at,
    };
    if (!(await store.beginSend(begun, order, order.run?.lease))) return { status: "busy" };

    // After a stall this long, others have given this attempt up for lost.
    const stalled = now() - at >= IN_FLIGHT_MS;
    const outcome: Outcome = stalled
      ? { status: "retry", reason: "the process stalled" }
      : await adapter.send(message);
    const [change, delivery] = conclude({ ...begun, message: kept }, outcome, permit.repeatUntil > 0, now());
    const settled = { ...begun, message: kept, ...change, version: begun.version + 1, at: now() };
    // The mail may have gone, so an error from here on must not look like a reason to send it again.
    await store
      .settleSend(settled)
      .catch(() => store.settleSend(settled))
      .catch((error: unknown) => report.error("store_failed", error));
    if (delivery.status === "pause") {
      report.error("sending_paused", delivery.reason);
      await store.setMark(PAUSE_MARK, { value: delivery.reason, expiresAt: delivery.until });
    }
    return delivery;
  });
}
