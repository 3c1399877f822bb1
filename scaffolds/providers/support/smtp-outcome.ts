import { readPath } from "../../runtime/data.js";
import { messageOf } from "../../runtime/errors.js";
import type { Outcome } from "../../runtime/message.js";
import { noAnswer } from "./outcome.js";

// Postfix and others hold back their verdict on the account until RCPT TO, so the wording has to tell.
const QUOTA = /^\d+[ -]5\.4\.5 |sending (quota|limit)/i;
const LOGIN = /^530|authentication (is )?required|relay(ing)? (access )?denied/i;
const SENDER = /sender address rejected|verified sender|domain is not verified/i;

/** `bodyLeft` says whether the whole body was written: until then, no server can have accepted the mail. */
export function smtpOutcome(error: unknown, bodyLeft: boolean): Outcome {
  const code = Number(readPath(error, "responseCode"));
  const command = String(readPath(error, "command"));
  const response = String(readPath(error, "response"));
  const reason = `The SMTP server answered ${response}`;
  // After the body, only an answer to the body settles it: a server's farewell doesn't.
  if (bodyLeft && !(command === "DATA" && code >= 400))
    return noAnswer("The SMTP server", true, messageOf(error));
  if (code >= 400 && code < 500) return { status: "retry", reason };
  if (readPath(error, "code") === "EAUTH" || LOGIN.test(response)) {
    return {
      status: "pause",
      cause: "credentials",
      reason: `Check SMTP_USER and SMTP_PASS: ${messageOf(error)}`,
    };
  }
  if (!(code >= 500)) return noAnswer("the SMTP server", false, messageOf(error));
  if (QUOTA.test(response)) return { status: "pause", cause: "quota", reason };
  // 552 to MAIL FROM is about this message's size.
  if (SENDER.test(response) || (command === "MAIL FROM" && code !== 552)) {
    return { status: "pause", cause: "sender", reason };
  }
  if (["MAIL FROM", "RCPT TO", "DATA"].includes(command)) return { status: "failed", reason };
  return { status: "pause", cause: "account", reason };
}
