import type { RunningConfig } from "../config/schema.js";
import { parseMailbox } from "./address.js";
import type { BreakerOptions } from "./breaker.js";
import { isRecord } from "./data.js";
import { EmailError } from "./errors.js";
import type { Adapter, Attachment, Env, Message } from "./message.js";
import { checkOptions, mustBe, mustBeGroup, mustBeInteger, mustBeTimeout, type Optional } from "./options.js";
import { renderEmail } from "./render-email.js";
import { type DirectRetries, type DirectTransport, type Sent, sendUnrecorded } from "./send-now.js";
import { createTracker, type Tracker } from "./shutdown.js";
import type { PropsOf, Templates } from "./template.js";
import { createThrottle, type Limits } from "./throttle.js";

export interface Mail {
  to: string;
  template: string;
  props?: unknown;
  /** Replaces the template's own subject. Each `{{path}}` is filled from the props. */
  subject?: string | undefined;
  cc?: string | string[] | undefined;
  bcc?: string | string[] | undefined;
  replyTo?: string | undefined;
  headers?: Record<string, string> | undefined;
  attachments?: Attachment[] | undefined;
}

type PropsField<Given> = Record<string, never> extends Given ? { props?: Given } : { props: Given };

/** A mail whose props are checked against the template that it names. */
export type MailOf<Registry extends Templates> = Mail &
  {
    [Name in keyof Registry & string]: { template: Name } & PropsField<PropsOf<Registry[Name]>>;
  }[keyof Registry & string];

type MailerLimits = Omit<Limits, "burst">;

interface MailerTimeouts {
  /** How long a template may take to render. Default: 10,000. */
  renderMs: number;
  /** How long the process waits for sends in flight after SIGTERM or SIGINT. Default: 25,000. */
  shutdownMs: number;
}

export interface MailerOptions<Registry extends Templates> {
  config: () => RunningConfig;
  templates: Registry;
  adapter: Adapter;
  env?: Env | undefined;
  /** Replaces the provider's defaults. All processes share one rate, unless `perSecond` is given alone. */
  limits?: Optional<MailerLimits> | undefined;
  timeouts?: Optional<MailerTimeouts> | undefined;
  /** How `sendEmail` retries while its caller waits. Queued mail and automations retry in the background. */
  sendEmailRetries?: Optional<DirectRetries> | undefined;
  breaker?: Optional<BreakerOptions> | undefined;
}

const MAILER_CHECKS = {
  // Apps have passed text from the environment here, and names that do nothing. Both have to keep working.
  limits(limits: unknown): void {
    const positive = mustBe("a positive number", (value) => Number(value) > 0);
    const concurrency = mustBe("at least 1", (value) => Number(value) >= 1);
    checkOptions(Object(limits), { perSecond: positive, accountPerSecond: positive, concurrency }, "limits.");
  },
  breaker: mustBeGroup<BreakerOptions>({ recipientsToOpen: mustBeInteger(2, 100) }),
  timeouts: mustBeGroup<MailerTimeouts>({ renderMs: mustBeTimeout, shutdownMs: mustBeTimeout }),
  sendEmailRetries: mustBeGroup<DirectRetries>({
    maxAttempts: mustBeInteger(1, 10),
    maxWaitMs: mustBeTimeout,
  }),
};

/** What the engine uses of a mailer. The engine keeps its own record of each attempt. */
export interface MailerParts extends DirectTransport {
  config: () => RunningConfig;
  env: Env;
  limits(): Limits;
  /** The names of the templates that may be sent. In production, that leaves out placeholders. */
  sendable(): string[];
  /** Checks the addresses and renders the template. */
  compose(mail: Mail): Promise<Message>;
  /** Tracks the sends and steps in flight. */
  work: Tracker;
}

export interface Mailer<Registry extends Templates = Templates> extends MailerParts {
  sendEmail(mail: MailOf<Registry>): Promise<Sent>;
}

export function checkMailbox(field: string, text: string): string {
  if (typeof text === "string" && parseMailbox(text)) return text.trim();
  throw new EmailError(
    "invalid_address",
    `"${field}" is not one email address: ${JSON.stringify(text)?.slice(0, 100)}.`,
    "Write it as ada@example.com or Ada <ada@example.com>.",
  );
}

function checkMailboxes(field: string, given: string | string[] | undefined): string[] | undefined {
  return given === undefined ? undefined : [given].flat().map((text) => checkMailbox(field, text));
}

export function createMailer<Registry extends Templates>(options: MailerOptions<Registry>): Mailer<Registry> {
  checkOptions(options, MAILER_CHECKS);
  const { config, templates, adapter, env = process.env, timeouts = {}, sendEmailRetries } = options;
  const transport: DirectTransport = {
    adapter,
    throttle: createThrottle(limits),
    breaker: options.breaker,
    recent: {},
    sendEmailRetries,
  };
  const work = createTracker(timeouts.shutdownMs);

  function limits(): Limits {
    const defaults = adapter.limits;
    const { concurrency = defaults.concurrency, perSecond, accountPerSecond } = options.limits ?? {};
    const shared = accountPerSecond ?? (perSecond === undefined ? defaults.perSecond : undefined);
    return { concurrency, perSecond: perSecond ?? shared ?? defaults.perSecond, accountPerSecond: shared };
  }

  function sendable(): string[] {
    const production = env.NODE_ENV === "production";
    return Object.keys(templates).filter((name) => !(production && templates[name]?.module.placeholder));
  }

  async function compose(mail: Mail): Promise<Message> {
    const { template: name, headers, attachments } = mail;
    const { from, replyTo } = config().provider;
    const envelope = {
      from,
      to: checkMailbox("to", mail.to),
      cc: checkMailboxes("cc", mail.cc),
      bcc: checkMailboxes("bcc", mail.bcc),
      replyTo: mail.replyTo === undefined ? replyTo : checkMailbox("replyTo", mail.replyTo),
    };
    const template = Object.hasOwn(templates, name) ? templates[name] : undefined;
    if (!template) {
      throw new EmailError(
        "unknown_template",
        `The template registry has no "${name}". It has: ${Object.keys(templates).join(", ")}.`,
        "If the template's file exists, refresh the registry with: email-automater upgrade",
      );
    }
    if (!sendable().includes(name)) {
      throw new EmailError(
        "placeholder_template",
        `The template "${name}" is still a placeholder, which production doesn't send.`,
        "Write its text, and remove its `placeholder` export.",
      );
    }
    const props = isRecord(mail.props) ? mail.props : {};
    const body = await renderEmail(template, props, {
      name,
      subject: mail.subject || undefined,
      timeoutMs: timeouts.renderMs,
    });
    if (body.subject.trim() === "") {
      throw new EmailError(
        "missing_subject",
        `The mail from the template "${name}" has no subject.`,
        "Give the send a `subject`, or export one from the template.",
      );
    }
    return { ...envelope, ...body, headers, attachments };
  }

  function sendEmail(mail: Mail): Promise<Sent> {
    return work.track(compose(mail).then((message) => sendUnrecorded(transport, message)));
  }

  return { ...transport, config, env, limits, work, sendable, compose, sendEmail };
}
