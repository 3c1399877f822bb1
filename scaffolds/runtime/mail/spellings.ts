import { domainToUnicode } from "node:url";
import { addressKey } from "./address.js";

/**
 * The canonical address first, and then the other ways to write it. The first release stored an international
 * address as it was given. Stored hashes can't be converted, so lookups try each spelling.
 */
export function spellingsOf(text: string): [string, ...string[]] {
  const key = addressKey(text);
  if (!/xn--|[^ -~]/.test(key)) return [key];
  const at = key.lastIndexOf("@") + 1;
  const unicode = key.slice(0, at) + (domainToUnicode(key.slice(at)) || key.slice(at));
  return [key, ...new Set([unicode, unicode.normalize("NFD")].filter((other) => other !== key))];
}
