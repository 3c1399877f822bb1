import { addressKey } from "../../mail/address.js";
import type { Message, Outcome } from "../../mail/message.js";
import { toMailbox } from "../../mail/mime.js";

/**
 * SES refuses an identity in the same words over HTTP and over SMTP, whether it is the sender or, in the sandbox,
 * a recipient. Only the name in the answer tells which. Returns nothing for any other answer.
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
  // An IAM policy that covers only the sender is refused for the identity of a verified recipient.
  const identity = /:identity\/([^\s'"`]+)/.exec(text)?.[1];
  const ours = !identity || identity === sender || sender.replace("@", ".").endsWith(`.${identity}`);
  return { status: "pause", cause: "credentials", reason, ...(!ours && { unproven: true }) };
}
