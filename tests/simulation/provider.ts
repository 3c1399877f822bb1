import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import type { Adapter, Message, Outcome } from "../../scaffolds/runtime/mail/message.js";
import { mailName } from "./app.js";
import { maybeCrashOrStall } from "./faults.js";
import type { World } from "./world.js";

const TIMEOUT_MS = 20_000;
const NO_ANSWER: Outcome = { status: "unknown", reason: "no answer" };

export const OUTAGES = [
  { status: "retry", about: "provider", reason: "503" },
  { status: "retry", about: "provider", reason: "429", retryAfterMs: 20_000 },
  { status: "pause", cause: "quota", reason: "the quota is used up" },
  { status: "unknown", reason: "timed out" },
] as const;

/** Answers that are, or may be, about the one mail. Only these can make it fail. */
export const REFUSALS: Exclude<Outcome, { status: "sent" }>[] = [
  { status: "failed", reason: "no such mailbox" },
  { status: "retry", about: "recipient", reason: "the mailbox is full" },
  { status: "retry", reason: "try later" },
  { status: "pause", cause: "sender", unproven: true, reason: "not verified" },
];

/** The one provider that all processes send through. */
export function createProvider(world: World): Adapter {
  const { scheduler, random, setup } = world;
  const keys = new Map<string | undefined, { at: number; html: string; answer: Outcome }>();

  /** Refusals that come again for each attempt, until the faults end. */
  const lasting = new Map<string | undefined, (typeof REFUSALS)[number]>();

  function decide({ sendId, html }: Message): { answer: Outcome; delivered: boolean } {
    const refusal =
      world.outage ??
      (world.faulty ? lasting.get(sendId) : undefined) ??
      [...OUTAGES, ...REFUSALS].find(({ status, reason }) =>
        world.fault(`provider ${status}: ${reason}`, 0.04),
      );
    if (refusal && REFUSALS.includes(refusal) && random.chance(0.3)) lasting.set(sendId, refusal);
    if (refusal) return { answer: refusal, delivered: false };
    const known = keys.get(sendId);
    if (known && scheduler.now < known.at + setup.idempotencyWindowMs) {
      if (known.html !== html)
        world.violate("no mail twice", `the key ${sendId} came again with another body`);
      world.count("exercised: repeats that the provider dropped");
      return { answer: known.answer, delivered: false };
    }
    const answer: Outcome = { status: "sent", messageId: `m${world.requests.length}` };
    keys.set(sendId, { at: scheduler.now, html, answer });
    return { answer, delivered: true };
  }

  function send(message: Message): Promise<Outcome> {
    const caller = scheduler.current;
    const latency = (): number => random.int(5, world.fault("provider is slow", 0.1, caller) ? 9000 : 200);
    return new Promise((resolve) => {
      world.later(latency(), () => {
        const { answer, delivered } = decide(message);
        const mail = mailName(message.to, message.subject);
        const sendId = message.sendId?.split("_")[0] ?? "";
        world.requests.push({
          mail,
          sendId,
          address: addressKey(message.to),
          answer,
          delivered,
          step: scheduler.step,
        });
        world.log(
          `provider: "${mail}" ${message.sendId} → ${answer.status}${delivered ? ", DELIVERED" : ""}`,
          caller,
        );
        if (delivered) world.count("exercised: mails delivered");
        const lost = answer.status === "sent" && world.fault("provider's answer is lost", 0.1, caller);
        scheduler.after(lost ? random.int(5, TIMEOUT_MS) : latency(), caller, () =>
          resolve(lost ? NO_ANSWER : answer),
        );
      });
      maybeCrashOrStall(world, caller, 0.04);
    });
  }

  const { perSecond, concurrency, idempotencyWindowMs } = setup;
  return {
    name: "simulated",
    limits: { perSecond, concurrency },
    idempotencyWindowMs,
    send,
    close: async () => {},
  };
}
