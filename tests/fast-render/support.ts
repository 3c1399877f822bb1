import fc from "fast-check";
import { tempDir } from "../support/cli.js";
import { load } from "../templates/support.js";

const PIECES = [
  ..."Ada|é|😀|<b>|</p>|<!--|-->|&|&amp;|&copy=3|\"|'|{{email}}|{{name}}|=1+1|$&|\\|%20|?a=1&b=2|#|((".split(
    "|",
  ),
  ...[" ", "  ", "\n", "\r\n", "\t", "\u00a0", "\u200b", "mailto:", "https://example.com", "tel:0123"],
];

/** Empty, long and markup-laden text. */
const hostileText = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join("")),
  },
  { weight: 2, arbitrary: fc.constantFrom("Ada", "https://example.com", "") },
  {
    weight: 1,
    arbitrary: fc.integer({ min: 140, max: 210 }).map((length) => `${"a".repeat(length)}😀 & more`),
  },
);

/** Props of the same form as `sample`. Those that aren't `required` may be left out. */
export function propsLike(sample, required, text = hostileText) {
  const like = (value, needed) => {
    if (typeof value === "boolean") return fc.boolean();
    if (typeof value === "number") return fc.constantFrom(0, 1, 2, 3, 12.5, -4, 1_000_000);
    if (Array.isArray(value)) return fc.array(like(value.at(-1)), { maxLength: 3 });
    if (typeof value === "object") return propsLike(value, Object.keys(value), text);
    return needed ? text.filter(Boolean) : text;
  };
  const fields = Object.entries(sample).map(([key, value]) => [key, like(value, required.includes(key))]);
  return fc.record(Object.fromEntries(fields), { requiredKeys: required, noNullPrototype: true });
}

const IMPORTS = `import * as React from "react"; import { Button, Head, Heading, Html, Img, Link, Markdown, Preview, Tailwind, Text } from "react-email";`;

/** A host whose template `mail` has this source, from line 2. */
const hostWith = (source, files = {}) => tempDir({ "emails/mail.tsx": `${IMPORTS}\n${source}`, ...files });
export const loadSource = (source, files = {}) => load(hostWith(source, files), "mail");
