import type { RunningConfig } from "../config/schema.js";
import { parseMailbox } from "./address.js";
import { isRecord } from "./data.js";
import { EmailError } from "./errors.js";
import type { Adapter, Attachment, Env, Message } from "./message.js";
import type { Transport } from "./pipeline.js";
import { renderEmail } from "./render-email.js";
import { type Sent, sendUnrecorded } from "./send-now.js";
import { createTracker, type Tracker } from "./shutdown.js";
import type { PropsOf, Templates } from "./template.js";
import { createThrottle, type Limits } from "./throttle.js";

export interface Mail {
  to: string;
  template: string;
  props?: unknown;
  /** In place of the template's own. Takes `{{path}}`, filled from the props. */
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

export interface MailerOptions<Registry extends Templates> {
  config: () => RunningConfig;
  templates: Registry;
  adapter: Adapter;
  env?: Env | undefined;
  /** In place of the provider's defaults. Its rate is the account's, unless `perSecond` gives this process its own. */
  limits?: Partial<Limits> | undefined;
}

/** The parts of sending, for code that keeps its own record of each attempt. */
export interface MailerParts extends Transport {
  config: () => RunningConfig;
  env: Env;
  limits(): Limits;
  /** The names of the templates that may be sent from here. */
  sendable(): string[];
  compose(mail: Mail): Promise<Message>;
  /** All the sends and steps that are under way. */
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

function mailboxes(field: string, given: string | string[] | undefined): string[] | undefined {
  return given === undefined ? undefined : [given].flat().map((text) => checkMailbox(field, text));
}

export function createMailer<Registry extends Templates>(options: MailerOptions<Registry>): Mailer<Registry> {
  const { config, templates, adapter, env = process.env } = options;
  const outlet: Transport = { adapter, throttle: createThrottle(limits), recent: {} };
  const work = createTracker();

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
      cc: mailboxes("cc", mail.cc),
      bcc: mailboxes("bcc", mail.bcc),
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
        "Write its copy, and remove its `placeholder` export.",
      );
    }
    const props = isRecord(mail.props) ? mail.props : {};
    const body = await renderEmail(
      template,
      props,
      mail.subject ? { name, subject: mail.subject } : { name },
    );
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
    return work.track(compose(mail).then((message) => sendUnrecorded(outlet, message)));
  }

  return { ...outlet, config, env, limits, work, sendable, compose, sendEmail };
}
