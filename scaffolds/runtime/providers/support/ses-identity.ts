import { addressKey } from "../../mail/address.js";
import type { Message, Outcome } from "../../mail/message.js";
import { toMailbox } from "../../mail/mime.js";

/**
 * Reads SES's refusal of an unverified or forbidden address, over HTTP or SMTP. The text is the same for the sender
 * and, in the sandbox, for a recipient, so we look at which address it names. Returns nothing for any other answer.
 */
export function sesIdentityOutcome(answer: string, reason: string, message: Message): Outcome | undefined {
  const text = answer.toLowerCase();
  const sender = addressKey(toMailbox(message.from).address);
  if (text.includes("email address is not verified")) {
    const named = text.split(/[\s,<>]+/).filter((word) => word.includes("@"));
    if (named.length === 0) return { status: "pause", cause: "sender", reason, unproven: true };
    return named.some((word) => word.replace(/\.$/, "") === sender)
      ? { status: "pause", cause: "sender", reason }
      : { status: "failed", reason };
  }
  if (!/not authorized to perform\W+ses:/.test(text)) return undefined;
  // If the IAM policy covers only the sender, mail to a verified recipient is refused, and the answer names the recipient.
  const identity = /:identity\/([^\s'"`]+)/.exec(text)?.[1];
  const isSender = !identity || identity === sender || sender.replace("@", ".").endsWith(`.${identity}`);
  return { status: "pause", cause: "credentials", reason, ...(!isSender && { unproven: true }) };
}
