import { readPath } from "../../mail/data.js";
import { messageOf } from "../../mail/errors.js";
import type { Message, Outcome } from "../../mail/message.js";
import { noAnswer } from "./sending.js";
import { sesIdentityOutcome } from "./ses-identity.js";

/** How far an attempt got. Until the whole body is written, no server can have accepted the mail. */
export type SmtpProgress = "connecting" | "sending" | "written";

interface SmtpReply {
  code: number;
  command: string;
  /** The reply's text, without addresses and without anything quoted from the recipient's server. */
  words: string;
  aboutRecipient: boolean;
  reason: string;
}

/** RFC 3463: a destination address (x.1.1 to x.1.6, x.1.10), a mailbox (x.2.x), or a host that refuses it (x.4.1). */
const RECIPIENT_STATUS = /^\d+[ -]#?[45]\.(1\.([1-46]|10)|2\.\d+|4\.1)\b/;
const QUOTED_REPLY = /\bsaid:/i;
const GREYLISTED = /gr[ae]y[ -]?list/i;

// Postfix and others report a problem with the account only at RCPT TO, so we have to recognise it by its text.
const DAILY_QUOTA = /^\d+[ -]5\.4\.5 |daily (\w+ ){1,2}(quota|limit)/i;
const SENDING_LIMIT = /sending (quota|limit|rate)/i;
const SENDING_SUSPENDED = /sending (is )?(paused|suspended)/i;
const SENDER_REFUSED = /sender address rejected|verified sender|domain is not verified/i;
const LOGIN_REQUIRED =
  /authentication (is )?required|relay(ing)? (access )?denied|(unable|not permitted) to relay|relay not permitted/i;
const ACCESS_DENIED = /access denied|client host rejected/i;

export function smtpOutcome(error: unknown, progress: SmtpProgress, message: Message): Outcome {
  const code = Number(readPath(error, "responseCode"));
  const command = String(readPath(error, "command"));
  const kind = readPath(error, "code");
  // Once the body is written, only a refusal of DATA proves that the mail didn't go. A server that shuts down proves nothing.
  if (progress === "written" && !(command === "DATA" && code >= 400)) {
    return noAnswer("The SMTP server", true, messageOf(error));
  }
  if (code === 530 || (kind === "EAUTH" && !(code >= 400 && code < 500))) {
    const reason = `Check SMTP_USER and SMTP_PASS: ${messageOf(error)}`;
    return { status: "pause", cause: "credentials", reason };
  }
  if (code >= 400) {
    const response = String(readPath(error, "response"));
    const reply = readSmtpReply(code, command, response);
    if (code < 500) return temporaryRefusal(reply);
    const identity = reply.aboutRecipient ? undefined : sesIdentityOutcome(response, reply.reason, message);
    return identity ?? permanentRefusal(reply);
  }
  // Nodemailer's own refusals, such as a mail over the size that the server announced.
  if (kind === "EMESSAGE" || kind === "EENVELOPE") return { status: "failed", reason: messageOf(error) };
  if (progress === "connecting") return noAnswer("the SMTP server", false, messageOf(error));
  // A server can hang or drop the connection while it looks up one address.
  return { status: "retry", reason: `The mail did not reach the SMTP server: ${messageOf(error)}` };
}

function readSmtpReply(code: number, command: string, response: string): SmtpReply {
  const [own = "", quoted] = response.split(QUOTED_REPLY);
  const words = own.replace(/\S+/g, (word) => (word.includes("@") ? "" : word));
  // Postfix uses the same status codes for an unknown sender, and then says "sender address".
  const aboutRecipient =
    command === "RCPT TO" &&
    !/sender address/i.test(words) &&
    (quoted !== undefined || RECIPIENT_STATUS.test(words));
  return { code, command, words, aboutRecipient, reason: `The SMTP server answered ${response}` };
}

function temporaryRefusal({ code, command, words, aboutRecipient, reason }: SmtpReply): Outcome {
  if (!aboutRecipient && DAILY_QUOTA.test(words)) return { status: "pause", cause: "quota", reason };
  const beforeRecipient = command !== "RCPT TO" && command !== "DATA";
  if (code === 421 || beforeRecipient) return { status: "retry", reason, about: "provider" };
  if (aboutRecipient || GREYLISTED.test(words)) return { status: "retry", reason, about: "recipient" };
  if (SENDING_LIMIT.test(words)) return { status: "retry", reason, about: "provider" };
  return { status: "retry", reason };
}

function permanentRefusal({ code, command, words, aboutRecipient, reason }: SmtpReply): Outcome {
  const tooLarge = command === "MAIL FROM" && (code === 552 || /^\d+[ -]5\.3\.4 /.test(words));
  if (aboutRecipient) return { status: "failed", reason };
  if (DAILY_QUOTA.test(words) || SENDING_LIMIT.test(words))
    return { status: "pause", cause: "quota", reason };
  if (tooLarge) return { status: "failed", reason };
  if (SENDING_SUSPENDED.test(words)) return { status: "pause", cause: "account", reason };

  // From RCPT TO on, the same text can also come from a rule about this one recipient.
  const doubt = (command === "RCPT TO" || command === "DATA") && { unproven: true };
  if (LOGIN_REQUIRED.test(words)) {
    return {
      status: "pause",
      cause: "credentials",
      reason: `Check SMTP_USER and SMTP_PASS. ${reason}`,
      ...doubt,
    };
  }
  if (SENDER_REFUSED.test(words) || command === "MAIL FROM") {
    return { status: "pause", cause: "sender", reason, ...(ACCESS_DENIED.test(words) && doubt) };
  }
  // SES's answer to a login that may not send.
  if (command === "DATA" && /^554 Access denied/i.test(words))
    return { status: "pause", cause: "credentials", reason };
  if (doubt && !ACCESS_DENIED.test(words)) return { status: "failed", reason };
  return { status: "pause", cause: "account", reason, ...doubt };
}
