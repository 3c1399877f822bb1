import { domainToASCII } from "node:url";
import { type Mailbox, parseMailbox } from "./address.js";

const PRINTABLE_ASCII = /^[ -~]*$/;

/** Text that needs no encoding in a header, and that no reader would take for an encoded word. */
export function isPlain(text: string): boolean {
  return PRINTABLE_ASCII.test(text) && !text.includes("=?");
}

/** RFC 2047. Eleven characters are at most 44 bytes, which keeps each word within its limit of 75. */
export function encodeWords(text: string, separator = " "): string {
  const pieces = text.match(/[\s\S]{1,11}/gu) ?? [];
  return pieces.map((piece) => `=?UTF-8?B?${Buffer.from(piece).toString("base64")}?=`).join(separator);
}

/** Splits an address that `checkMessage` has passed, and spells its domain in ASCII. */
export function toMailbox(text: string): Mailbox {
  const { name, address } = parseMailbox(text) ?? { name: "", address: text };
  const spell = (domain: string): string => (isPlain(domain) ? domain : domainToASCII(domain) || domain);
  return { name, address: address.replace(/[^@]+$/, spell) };
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Quotes a name where a comma or the like would otherwise make two addresses of it. */
export function formatMailbox(text: string): string {
  const { name, address } = toMailbox(text);
  if (!name) return address;
  return `${/[()<>[\]:;@\\,."]/.test(name) ? quote(name) : name} <${address}>`;
}

/** As `formatMailbox`, for a place that takes ASCII only. */
export function encodeMailbox(text: string): string {
  const { name, address } = toMailbox(text);
  return isPlain(name) ? formatMailbox(text) : `${encodeWords(name)} <${address}>`;
}
