import { domainToASCII } from "node:url";
import { type Mailbox, parseMailbox } from "./address.js";

const PRINTABLE_ASCII = /^[ -~]*$/;

/** True if the text can go into a header as it is: printable ASCII that doesn't look like an encoded word. */
export function isPlain(text: string): boolean {
  return PRINTABLE_ASCII.test(text) && !text.includes("=?");
}

/** Encodes header text (RFC 2047). 11 characters are at most 44 bytes, which keeps each word within 75 characters. */
export function encodeWords(text: string, separator = " "): string {
  const pieces = text.match(/[\s\S]{1,11}/gu) ?? [];
  return pieces.map((piece) => `=?UTF-8?B?${Buffer.from(piece).toString("base64")}?=`).join(separator);
}

/** Splits a checked address into its name and address, with the domain in Punycode. */
export function toMailbox(text: string): Mailbox {
  const { name, address } = parseMailbox(text) ?? { name: "", address: text };
  const toAscii = (domain: string): string => (isPlain(domain) ? domain : domainToASCII(domain) || domain);
  return { name, address: address.replace(/[^@]+$/, toAscii) };
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Quotes a display name with special characters: an unquoted comma would start a second address. */
export function formatMailbox(text: string): string {
  const { name, address } = toMailbox(text);
  if (!name) return address;
  return `${/[()<>[\]:;@\\,."]/.test(name) ? quote(name) : name} <${address}>`;
}

/** Like `formatMailbox`, but encodes a display name that isn't ASCII. */
export function encodeMailbox(text: string): string {
  const { name, address } = toMailbox(text);
  return isPlain(name) ? formatMailbox(text) : `${encodeWords(name)} <${address}>`;
}
