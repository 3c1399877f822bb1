import type { Attachment, Message } from "./message.js";
import { encodeMailbox, encodeWords, isPlain, quote } from "./mime.js";

const CRLF = "\r\n";

/** The message as an `.eml` file. It includes the `Bcc` header, so use it for reading, never for sending. */
export function toEml(message: Message, id: string, date: Date): string {
  const { from, to, cc, bcc, replyTo, attachments = [] } = message;
  const addresses = { From: [from], To: [to], Cc: cc, Bcc: bcc, "Reply-To": replyTo ? [replyTo] : [] };
  const body = multipart("alternative", [textPart("plain", message.text), textPart("html", message.html)]);
  return [
    ...Object.entries(addresses).flatMap(([name, list]) =>
      list?.length ? `${name}: ${list.map(encodeMailbox).join(`,${CRLF} `)}` : [],
    ),
    headerLine("Subject", message.subject),
    `Date: ${date.toUTCString().replace("GMT", "+0000")}`,
    `Message-ID: ${id}`,
    ...Object.entries(message.headers ?? {}).map(([name, value]) => headerLine(name, value)),
    "MIME-Version: 1.0",
    attachments.length ? multipart("mixed", [body, ...attachments.map(filePart)]) : body,
    "",
  ].join(CRLF);
}

function headerLine(name: string, value: string): string {
  const line = `${name}: ${value}`;
  return isPlain(value) && line.length <= 998 ? line : `${name}: ${encodeWords(value, `${CRLF} `)}`;
}

function multipart(type: string, parts: string[]): string {
  // Neither quoted-printable nor base64 can contain "=_", so the boundary never appears in the content.
  const boundary = `=_${type}`;
  return [
    `Content-Type: multipart/${type}; boundary="${boundary}"`,
    "",
    ...parts.flatMap((part) => [`--${boundary}`, part]),
    `--${boundary}--`,
  ].join(CRLF);
}

function textPart(type: string, text: string): string {
  return [
    `Content-Type: text/${type}; charset=utf-8`,
    "Content-Transfer-Encoding: quoted-printable",
    "",
    ...text.split(/\r?\n/).map(quotedPrintable),
  ].join(CRLF);
}

function quotedPrintable(line: string): string {
  const escaped = line.replace(/[^ -<>-~]+| $/gu, (text) => escapeBytes(text, "="));
  return escaped.match(/.{1,75}(?<!=.?)/g)?.join(`=${CRLF}`) ?? "";
}

function escapeBytes(text: string, prefix: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, `${prefix}$&`);
}

function filePart({ filename, content, contentType }: Attachment): string {
  const name = isPlain(filename)
    ? `filename=${quote(filename)}`
    : `filename*=UTF-8''${escapeBytes(filename, "%")}`;
  return [
    `Content-Type: ${contentType ?? "application/octet-stream"}`,
    `Content-Disposition: attachment; ${name}`,
    "Content-Transfer-Encoding: base64",
    "",
    ...(Buffer.from(content)
      .toString("base64")
      .match(/.{1,76}/g) ?? [""]),
  ].join(CRLF);
}
