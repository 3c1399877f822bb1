import { randomUUID } from "node:crypto";
import { fingerprint } from "../mail/hash.js";
import { checkMailbox, type Mail, type Mailer, type MailOf } from "../mail/mailer.js";
import { type Sent, sendNow } from "../mail/send-now.js";
import type { Templates } from "../mail/template.js";
import { createReporter, type ReportOptions } from "./report.js";
import type { Store } from "./store.js";

export interface SendEmailOptions<Registry extends Templates> extends ReportOptions {
  mailer: Mailer<Registry>;
  store: Store;
  now?: (() => number) | undefined;
}

export interface Keyed {
  /** Calls with the same key, template and recipient send one mail between them. */
  idempotencyKey?: string | undefined;
}

export type SendEmail<Registry extends Templates> = (mail: MailOf<Registry> & Keyed) => Promise<Sent>;

/** The same for `sendEmail` and `queueEmail`, so a call can move from one to the other. */
export function mailId({ template, idempotencyKey }: Mail & Keyed, address: string): string {
  return `mail-${fingerprint(template, address, idempotencyKey || randomUUID())}`;
}

/** A `sendEmail` for transactional mail, which is recorded in the store and refuses a hard-bounced address. */
export function createSendEmail<Registry extends Templates>(
  options: SendEmailOptions<Registry>,
): SendEmail<Registry> {
  const { mailer, store, now = Date.now } = options;
  const pipeline = { mailer, store, now, report: createReporter(options, mailer.env, now) };

  async function sendEmail(mail: Mail & Keyed): Promise<Sent> {
    const address = await store.addressOf(checkMailbox("to", mail.to));
    return sendNow(pipeline, {
      id: mailId(mail, address),
      address,
      template: mail.template,
      attachments: mail.attachments,
      keepBody: mail.idempotencyKey ? "to-repeat" : "never",
      compose: () => mailer.compose(mail),
    });
  }

  return (mail) => mailer.work.track(sendEmail(mail));
}
