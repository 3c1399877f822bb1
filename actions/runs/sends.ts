import { inDoubt } from "../../core/host/runs/operate.js";
import type { Data } from "../../scaffolds/runtime/mail/data.js";
import type { Send } from "../../scaffolds/runtime/mail/send-record.js";

export const DELIVERY_EVENTS = ["delivered", "opened", "clicked", "bounced", "complained"] as const;

export const iso = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : new Date(time).toISOString();

export const statusOf = (send: Send, now: number): Send["status"] =>
  inDoubt(send, now) ? "unknown" : send.status;

/** Without the stored message, whose body may hold a sign-in link. */
export function summarizeSend(send: Send, now: number): Data {
  const { id, stepId, address, template, reason, provider, messageId, attempts, at } = send;
  const events = DELIVERY_EVENTS.map((event) => [`${event}At`, iso(send[`${event}At`])]);
  const status = statusOf(send, now);
  return {
    id,
    stepId,
    to: address,
    template,
    status,
    reason,
    provider,
    messageId,
    attempts,
    at: iso(at),
    ...Object.fromEntries(events),
  };
}
