import { wordsOf } from "../../core/host/words.js";
import { keyOf, labelOf } from "./naming.js";
import type { Field, Prop, Scalar } from "./prop-list.js";

const TYPES: Record<Scalar, string> = {
  string: "string",
  url: "string",
  date: "string",
  number: "number",
  boolean: "boolean",
};

const TEXT_SAMPLES: [RegExp, string[]][] = [
  [/(price|amount|total|tax|cost|fee|balance|discount)$/, ["$24.00", "$16.00"]],
  [/email$/, ["ada@example.com", "grace@example.com"]],
  [/(code|otp|pin)$/, ["482916", "730154"]],
  [/\b(id|number|reference)$/, ["A-10482", "A-10483"]],
];

function sampleOf({ name, type }: Pick<Field, "name" | "type">, index = 0): string | number | boolean {
  const words = wordsOf(name);
  if (type === "boolean") return index === 0;
  if (type === "number") return 3 - index;
  if (type === "date") return `March ${14 + index}, 2030`;
  if (type === "url") {
    const path = words.filter((word) => !/^(url|link|href|uri)$/.test(word)).join("-");
    return `https://example.com/${encodeURIComponent(path)}${index ? `?item=${index + 1}` : ""}`;
  }
  const known = TEXT_SAMPLES.find(([pattern]) => pattern.test(words.join(" ")))?.[1][index];
  return known ?? `${index ? "Another" : "Sample"} ${labelOf(name).toLowerCase()}`;
}

/** A prop's value in `PreviewProps`, as source. */
export function sampleSource(prop: Prop): string {
  if (prop.type !== "list") return JSON.stringify(sampleOf(prop));
  const { name, of } = prop;
  const items = [0, 1].map((index) =>
    typeof of === "string"
      ? JSON.stringify(sampleOf({ name, type: of }, index))
      : `{ ${of.map((field) => `${keyOf(field.name)}: ${JSON.stringify(sampleOf(field, index))}`).join(", ")} }`,
  );
  return `[\n${items.join(",\n")},\n]`;
}

function member(prop: Prop): string {
  const start = `${keyOf(prop.name)}${prop.optional ? "?" : ""}: `;
  if (prop.type !== "list") return start + TYPES[prop.type];
  return `${start}${typeof prop.of === "string" ? TYPES[prop.of] : `{ ${prop.of.map(member).join("; ")} }`}[]`;
}

/** A prop's line in the interface. A date is text, because props travel as JSON and templates export to other languages. */
export function memberSource(prop: Prop): string {
  return `${prop.type === "date" ? '/** Ready to read, such as "March 14, 2030". */\n' : ""}${member(prop)};`;
}
