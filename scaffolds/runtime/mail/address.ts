export interface Mailbox {
  name: string;
  address: string;
}

const ADDRESS_ATOM = "[\\p{L}\\p{N}\\p{M}!#$%&'*+/=?^_`{|}~-]+";
const DOMAIN_LABEL = "[\\p{L}\\p{N}](?:[\\p{L}\\p{N}\\p{M}-]*[\\p{L}\\p{N}\\p{M}])?";
const ADDRESS = new RegExp(
  `^${ADDRESS_ATOM}(?:\\.${ADDRESS_ATOM})*@${DOMAIN_LABEL}(?:\\.${DOMAIN_LABEL})+$`,
  "u",
);
/** A fast path: most addresses match this, and it compiles much faster than the Unicode pattern. */
const PLAIN_ADDRESS = /^[\w+-]+(?:\.[\w+-]+)*@[a-zA-Z\d]+(?:\.[a-zA-Z\d]+)+$/;

/** Parses one `a@example.com` or `Name <a@example.com>`. Returns undefined for anything else, such as a list. */
export function parseMailbox(text: string): Mailbox | undefined {
  if (text.length > 998 || /\p{Cc}/u.test(text.trim())) return undefined;
  const named = /^("(?:[^"\\]|\\.)*"\s*|[^<>]*)<([^<>]*)>$/.exec(text.trim());
  const address = (named?.[2] ?? text).trim();
  if (address.length > 254 || !(PLAIN_ADDRESS.test(address) || ADDRESS.test(address))) return undefined;
  const name = (named?.[1] ?? "").trim();
  const quoted = /^"(.*)"$/.exec(name)?.[1];
  return { name: quoted?.replace(/\\(.)/g, "$1") ?? name, address };
}

/** Normalises an address for comparing: no display name, lower case, Unicode NFC, and the domain in Punycode. */
export function addressKey(text: string): string {
  if (/^[a-z\d@._+-]+$/.test(text)) return text;
  const address = (parseMailbox(text)?.address ?? text.trim()).toLowerCase();
  if (!/[^ -~]/.test(address)) return address;
  const at = address.lastIndexOf("@") + 1;
  const domainUrl = `http://${address.slice(at)}`;
  if (at === 0 || !URL.canParse(domainUrl)) return address.normalize();
  return address.slice(0, at).normalize() + new URL(domainUrl).hostname;
}
