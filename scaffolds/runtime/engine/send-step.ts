import type { Automation, StepOf } from "../config/schema.js";
import { unsubscribeHeaders, unsubscribeLink } from "../consent/token.js";
import { isEmailError } from "../mail/errors.js";
import type { Message } from "../mail/message.js";
import { type SendRequest, trySend } from "../mail/pipeline.js";
import type { Delivery } from "../mail/retries.js";
import { PRIORITY } from "../mail/throttle.js";
import type { Engine } from "./engine.js";
import { templateHold, UNSUBSCRIBE_HOLD } from "./holds.js";
import { Deferred, type OnSlow } from "./hook-calls.js";
import { unpackMessage } from "./queued-mail.js";
import type { Run } from "./records.js";
import { isMarketing, propsOf } from "./step.js";

export type StepResult =
  | Delivery
  | { status: "held"; reason: string; hold: string }
  /** The template threw. */
  | { status: "threw"; reason: string }
  | { status: "deferred" };

/** Thrown by `compose`, to get the step's result out through the pipeline. */
class NotComposed extends Error {
  readonly result: StepResult;

  constructor(result: StepResult) {
    super(result.status);
    this.result = result;
  }
}

const NO_LINK = "Marketing mail needs UNSUBSCRIBE_SECRET and UNSUBSCRIBE_BASE_URL (a whole https address).";

export function sendIdOf(run: Run, step: StepOf<"send">): string {
  return run.plan.queued?.sendId ?? `${run.id}-${run.plan.steps.findIndex(({ id }) => id === step.id)}`;
}

function composeFailure({ mailer, report }: Engine, template: string, error: unknown): StepResult {
  if (error instanceof Deferred) return { status: "deferred" };
  const reason = report.describe(error);
  const threw = isEmailError(error) && error.code === "render_failed";
  if (!threw && mailer.sendable().includes(template)) return { status: "failed", reason };
  // Another deploy, now or soon, may have a template that works.
  report.error("template_unusable", error);
  return threw ? { status: "threw", reason } : { status: "held", reason, hold: templateHold(template) };
}

type SendContent = Pick<SendRequest, "compose" | "priority" | "cap" | "attachments" | "expiresAt">;

function queuedContent({ config }: Engine, run: Run): SendContent {
  const { attachments, ...message } = unpackMessage(run.data);
  return {
    priority: PRIORITY.direct,
    attachments,
    expiresAt: run.plan.queued?.expiresAt,
    // The sender may have been changed since, to end a pause.
    compose: async () => ({ ...message, from: config().provider.from }),
  };
}

function stepContent(
  engine: Engine,
  run: Run,
  automation: Automation,
  step: StepOf<"send">,
  onSlow: OnSlow,
): SendContent {
  const { config, env, mailer, report, hookCalls } = engine;
  const { template, subject } = step;
  const marketing = isMarketing(automation);
  const token = { address: run.address, topic: automation.topic, issuedAt: run.createdAt };
  const link = marketing ? unsubscribeLink(env, token) : undefined;
  const mustHold = marketing && !link && env.NODE_ENV === "production";

  async function compose(): Promise<Message> {
    if (mustHold) {
      report.error("unsubscribe_unset", `${NO_LINK} It is held until they are set.`);
      throw new NotComposed({ status: "held", reason: NO_LINK, hold: UNSUBSCRIBE_HOLD });
    }
    if (marketing && !link) report.warn("unsubscribe_unset", `${NO_LINK} Production will hold it.`);
    try {
      const props = Object.assign({}, propsOf(step, run.data), link && { unsubscribeUrl: link });
      const mail = {
        to: run.to,
        template,
        subject,
        props,
        headers: link ? unsubscribeHeaders(link) : undefined,
      };
      return await hookCalls.call({ of: `template ${template}`, onSlow }, () => mailer.compose(mail));
    } catch (error) {
      throw new NotComposed(composeFailure(engine, template, error));
    }
  }

  const priority = marketing ? PRIORITY.marketing : PRIORITY.transactional;
  return { compose, priority, cap: mustHold ? undefined : config().frequencyCap };
}

/** Makes one attempt at a run's send step. */
export function sendStep(
  engine: Engine,
  run: Run,
  automation: Automation,
  step: StepOf<"send">,
  onSlow: OnSlow,
): Promise<StepResult> {
  const id = sendIdOf(run, step);
  const { compose, priority, cap, attachments, expiresAt } = run.plan.queued
    ? queuedContent(engine, run)
    : stepContent(engine, run, automation, step, onSlow);
  return trySend(engine, {
    id,
    address: run.address,
    marketing: isMarketing(automation),
    topic: automation.topic,
    template: step.template,
    keepBody: "always",
    run: { id: run.id, stepId: step.id, lease: run.lease },
    // A run that waited to try a send again has a reason.
    probablyNew: run.reason === undefined,
    repeat: run.progress.repeat?.find((send) => send.id === id)?.version,
    compose,
    priority,
    cap,
    attachments,
    expiresAt,
  }).catch((error: unknown) => {
    if (error instanceof NotComposed) return error.result;
    throw error;
  });
}
