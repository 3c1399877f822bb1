import { DURATION, durationMs, MAX_DURATION_MS } from "../config/duration.js";
import { parseTime } from "../config/values.js";
import { checkMessage } from "../mail/check-message.js";
import type { Mail, MailOf } from "../mail/mailer.js";
import { checkOptions, mustBeInteger } from "../mail/options.js";
import type { Templates } from "../mail/template.js";
import { PRIORITY } from "../mail/throttle.js";
import type { RunSummary } from "./api.js";
import { engineFor } from "./create.js";
import type { Engine } from "./engine.js";
import { packMessage, QUEUED } from "./queued-mail.js";
import type { NewRun } from "./records.js";
import { type Keyed, mailId, type SendEmailOptions } from "./send-email.js";
import { invalidOption } from "./settings.js";
import { newRun, onceFor, record } from "./start.js";
import { schedule, workRun } from "./work.js";

interface Timing {
  /** A date, ISO 8601 text or a Unix time. Default: now. */
  sendAt?: Date | string | number | undefined;
  /** Such as `15m`, counted from `sendAt`. A mail that hasn't left by then is listed as expired, and never sent. */
  expiresIn?: string | undefined;
}

export interface Queued {
  /** For `email-automater runs show`, `runs cancel` and `runs retry`. */
  id: string;
  /** `queued` means that the worker or a tick will finish it. */
  status: "sent" | "queued" | "failed" | "unknown" | "suppressed" | "expired" | "cancelled";
}

interface QueueLimits {
  /** The most that one mail's attachments may total. They are stored in the database. Default: 5. */
  maxAttachmentMb?: number | undefined;
}

export type QueueEmail<Registry extends Templates> = (
  mail: MailOf<Registry> & Keyed & Timing,
) => Promise<Queued>;

function readTiming(
  { sendAt, expiresIn }: Timing,
  now: number,
): { dueAt: number; expiresAt: number | undefined } {
  const dueAt = sendAt === undefined ? now : sendAt instanceof Date ? sendAt.getTime() : parseTime(sendAt);
  if (dueAt === undefined || !(dueAt <= now + MAX_DURATION_MS)) {
    throw invalidOption(
      "sendAt",
      sendAt,
      "Give a Date, or a time such as 2030-01-31T09:00:00Z, within ten years.",
    );
  }
  if (expiresIn === undefined) return { dueAt, expiresAt: undefined };
  const lifeMs = DURATION.test(expiresIn) ? durationMs(expiresIn) : 0;
  if (lifeMs > 0 && lifeMs <= MAX_DURATION_MS) return { dueAt, expiresAt: dueAt + lifeMs };
  throw invalidOption("expiresIn", expiresIn, 'Give a number above 0 and s, m, h, d or w, such as "15m".');
}

/** The mail is rendered now, so its props may be any values, and a mistake in them is the caller's error. */
async function runFor(
  engine: Engine,
  mail: Mail & Keyed & Timing,
  limits: QueueLimits,
): Promise<NewRun & { sendId: string }> {
  const { mailer, store, now } = engine;
  const { dueAt, expiresAt } = readTiming(mail, now());
  const message = checkMessage(await mailer.compose(mail));
  const data = packMessage(message, limits.maxAttachmentMb);
  const address = await store.addressOf(message.to);
  const sendId = mailId(mail, address);
  const steps = [{ id: "send", type: "send" as const, template: mail.template }];
  const due = dueAt <= now();
  const { run } = newRun(engine, { ...QUEUED, steps }, { to: message.to, address, data }, due);
  const plan = { steps, queued: { sendId, expiresAt } };
  const later = due ? undefined : { state: "waiting" as const, wakeAt: dueAt };
  return { ...run, ...later, plan, sendId, expiresAt, priority: PRIORITY.direct };
}

/** Returns the id of the mail's run: this one, or that of an earlier call with the same key. */
async function recordOnce(engine: Engine, run: NewRun, sendId: string, keyed: boolean): Promise<string> {
  const { store, retentionMs } = engine;
  const once = keyed
    ? { ...onceFor(engine, "queue", sendId), expiresAt: (run.wakeAt ?? 0) + retentionMs }
    : undefined;
  try {
    const { started } = await record(engine, {
      address: run.address,
      once,
      starts: [{ run, onlyEver: false }],
    });
    return started.length > 0 || !once ? run.id : ((await store.getEntry(once.key))?.value ?? run.id);
  } catch (error) {
    // The write may have gone through, with only its reply lost.
    if (await store.peekRun(run.id).catch(() => undefined)) return run.id;
    throw error;
  }
}

/** A completed run doesn't say how its mail ended, and may be an earlier call's, so the send is read. */
async function queuedStatus(
  { store }: Engine,
  run: RunSummary | undefined,
  id: string,
  address: string,
): Promise<Queued["status"]> {
  if (run?.state === "failed" || run?.state === "expired" || run?.state === "cancelled") return run.state;
  if (run && run.state !== "completed") return "queued";
  const { send } = await store.checkSend(id, { address, marketing: false });
  if (!send || send.status === "retry") return run ? "suppressed" : "cancelled";
  return send.status === "sending" ? "unknown" : send.status;
}

async function recordAndTry(
  engine: Engine,
  mail: Mail & Keyed & Timing,
  limits: QueueLimits,
): Promise<Queued> {
  engine.checkDelay();
  const { sendId, ...run } = await runFor(engine, mail, limits);
  const id = await recordOnce(engine, run, sendId, Boolean(mail.idempotencyKey));
  try {
    if (id === run.id && run.state === "waiting") await schedule(engine, id, run.wakeAt ?? 0);
    const mine = id === run.id && run.state === "running";
    const latest = mine ? await workRun(engine, run) : await engine.store.peekRun(id);
    if (!latest)
      engine.report.warn("key_used", `Not sent: its key was used by ${id}, which has been erased.`);
    return { id, status: await queuedStatus(engine, latest, sendId, run.address) };
  } catch (error) {
    engine.report.error("store_failed", error);
    return { id, status: "queued" };
  }
}

/** A `queueEmail` that records a transactional mail, tries it at once, and leaves the rest to the worker or tick. */
export function createQueueEmail<Registry extends Templates>(
  options: SendEmailOptions<Registry> & QueueLimits,
): QueueEmail<Registry> {
  checkOptions(options, { maxAttachmentMb: mustBeInteger(1, 40) });
  const engine = engineFor(options);
  return (mail) => options.mailer.work.track(recordAndTry(engine(), mail, options));
}
