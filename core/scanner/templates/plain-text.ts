import { argumentsOf } from "../values/calls.js";
import { only, type Site, type Value } from "../values/value.js";

const TEXT = /^text_?(body|content|part)?$/i;
const MARKUP = /html|^react$|template/i;
const WRAPPER = /^(message|body|content|simple)$/i;

function filledKeys(values: Value[], depth: number): string[] {
  return only("object", values).flatMap(({ keys, get }) =>
    keys().flatMap((key) => {
      if (WRAPPER.test(key) && depth < 3) return filledKeys(get(key), depth + 1);
      if (!TEXT.test(key) && !MARKUP.test(key)) return [];
      return get(key).some((value) => value.kind !== "text" || value.text.trim() !== "") ? [key] : [];
    }),
  );
}

/** The provider is given a text part, and no HTML or an empty one. */
export function isPlainText(site: Site): boolean {
  const keys = argumentsOf(site).flatMap((item) => filledKeys(item(), 0));
  return keys.length > 0 && keys.every((key) => TEXT.test(key));
}
