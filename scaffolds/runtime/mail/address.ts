export interface Mailbox {
  name: string;
  address: string;
}

const ATOM = "[\\p{L}\\p{N}\\p{M}!#$%&'*+/=?^_`{|}~-]+";
const LABEL = "[\\p{L}\\p{N}](?:[\\p{L}\\p{N}\\p{M}-]*[\\p{L}\\p{N}\\p{M}])?";
const ADDRESS = new RegExp(`^${ATOM}(?:\\.${ATOM})*@${LABEL}(?:\\.${LABEL})+$`, "u");
/** Most addresses fit this too, which compiles in a fraction of the time. */
const PLAIN_ADDRESS = /^[\w+-]+(?:\.[\w+-]+)*@[a-zA-Z\d]+(?:\.[a-zA-Z\d]+)+$/;

/** Reads exactly one `a@example.com` or `Name <a@example.com>`. A list or a line break is no mailbox. */
export function parseMailbox(text: string): Mailbox | undefined {
  if (text.length > 998 || /\p{Cc}/u.test(text.trim())) return undefined;
  const named = /^("(?:[^"\\]|\\.)*"\s*|[^<>]*)<([^<>]*)>$/.exec(text.trim());
  const address = (named?.[2] ?? text).trim();
  if (address.length > 254 || !(PLAIN_ADDRESS.test(address) || ADDRESS.test(address))) return undefined;
  const name = (named?.[1] ?? "").trim();
  const quoted = /^"(.*)"$/.exec(name)?.[1];
  return { name: quoted?.replace(/\\(.)/g, "$1") ?? name, address };
}

/** One spelling for one mailbox: no display name, lower case, composed accents, and the domain in ASCII. */
export function addressKey(text: string): string {
  if (/^[a-z\d@._+-]+$/.test(text)) return text;
  const address = (parseMailbox(text)?.address ?? text.trim()).toLowerCase();
  if (!/[^ -~]/.test(address)) return address;
  const at = address.lastIndexOf("@") + 1;
  const site = `http://${address.slice(at)}`;
  if (at === 0 || !URL.canParse(site)) return address.normalize();
  return address.slice(0, at).normalize() + new URL(site).hostname;
}
