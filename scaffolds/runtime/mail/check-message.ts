import { addressKey, parseMailbox } from "./address.js";
import { EmailError } from "./errors.js";
import type { Attachment, Message } from "./message.js";
import { tidySubject } from "./tidy-html.js";

const CONTROL_CHARACTERS = /[\p{Cc}\u2028\u2029]+/u;
const HEADER_NAME = /^[!-9;-~]{1,76}$/;
const RESERVED_HEADER = /^(from|to|cc|bcc|reply-to|subject|mime-version|content-(type|transfer-encoding))$/i;
const CONTENT_TYPE = /^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/;
const MAX_HEADER_LENGTH = 998;

/** Prevents header injection: throws if a value could add a header or a recipient. Returns a cleaned copy. */
export function checkMessage(message: Message): Message {
  checkAddress("from", message.from);
  checkAddress("to", message.to);
  if (message.replyTo) checkAddress("replyTo", message.replyTo);
  for (const [name, value] of Object.entries(message.headers ?? {})) checkHeader(name, value);
  for (const attachment of message.attachments ?? []) checkAttachment(attachment);

  // SendGrid refuses a message that names one address twice.
  const seen = new Set([addressKey(message.to)]);
  const withoutDuplicates = (field: "cc" | "bcc"): string[] | undefined => {
    const unique = message[field]?.filter((address) => {
      checkAddress(field, address);
      return !seen.has(addressKey(address)) && seen.add(addressKey(address));
    });
    return unique?.length ? unique : undefined;
  };

  return {
    ...message,
    // A subject holds users' data, so a line break or too much text is corrected instead of refused.
    subject: tidySubject(message.subject),
    replyTo: message.replyTo || undefined,
    cc: withoutDuplicates("cc"),
    bcc: withoutDuplicates("bcc"),
  };
}

function refuseMessage(what: string, value: string, hint: string): never {
  throw new EmailError("invalid_message", `${what} ${JSON.stringify(value.slice(0, 80))} is invalid.`, hint);
}

function checkAddress(field: string, text: string): void {
  if (parseMailbox(text)) return;
  refuseMessage(`The ${field} address`, text, "Give one address, as a@example.com or Name <a@example.com>.");
}

function checkHeader(name: string, value: string): void {
  if (!HEADER_NAME.test(name)) refuseMessage("The header name", name, "Use ASCII with no space or colon.");
  if (RESERVED_HEADER.test(name))
    refuseMessage(
      "The header",
      name,
      "You can't set it in `headers`: it comes from the message's other fields.",
    );
  if (CONTROL_CHARACTERS.test(value) || `${name}: ${value}`.length > MAX_HEADER_LENGTH) {
    refuseMessage("The header", name, `Keep it to one line of at most ${MAX_HEADER_LENGTH} characters.`);
  }
}

function checkAttachment({ filename, contentType }: Attachment): void {
  if (!filename || filename.length > 255 || CONTROL_CHARACTERS.test(filename)) {
    refuseMessage("The file name", filename, "Keep it to one line of 1 to 255 characters.");
  }
  if (contentType !== undefined && !CONTENT_TYPE.test(contentType)) {
    refuseMessage("The content type", contentType, "Give a MIME type, such as application/pdf.");
  }
}
