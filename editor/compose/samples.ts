import { type Data, isRecord } from "../../scaffolds/runtime/mail/data.js";
import type { Shape } from "./shape.js";

const GUESSES: [RegExp, string[]][] = [
  [/^(user|customer|first|full|given|recipient)?_?name$/i, ["Ada"]],
  [/e-?mail$/i, ["ada@example.com"]],
  [/(price|total|amount)$/i, ["$24.00", "$16.00"]],
  [/([dD]ate|At)$/, ["March 14, 2030"]],
  [/(^id|_id|Id|[nN]umber)$/, ["1042", "1043"]],
  [/(code|coupon)$/i, ["SPRING20"]],
  [/(count|quantity|days)$/i, ["3", "2"]],
];

function guess(name: string, { address }: Shape, row: number | undefined): string {
  const words = name.replace(/(?<=\p{Ll})\p{Lu}/gu, " $&").replaceAll("_", " ");
  if (address) return `https://example.com/${encodeURIComponent(name)}`;
  const known = GUESSES.slice(row === undefined ? 0 : 1).find(([pattern]) => pattern.test(name))?.[1];
  const label = words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
  return known?.[(row ?? 0) % known.length] ?? (row === undefined ? label : `${label} ${row + 1}`);
}

function sampleOf(shape: Shape, given: unknown, name: string, row?: number): unknown {
  if (shape.kind === "object") return samplesOf(shape, given, row);
  if (shape.kind === "flag") return typeof given === "boolean" ? given : true;
  if (shape.item) {
    const { item } = shape;
    const rows: unknown[] = Array.isArray(given) ? given : [undefined, undefined];
    return rows.map((value, index) => sampleOf(item, value, name, index));
  }
  // A send refuses an empty value for a required prop, so its preview would fail.
  return typeof given === "string" && (given || !shape.required) ? given : guess(name, shape, row);
}

/** A sample for each prop: the given value if it has the right type, or else a guess from the prop's name. */
export function samplesOf(shape: Shape, given: unknown, row?: number): Data {
  const own = (name: string): unknown =>
    isRecord(given) && Object.hasOwn(given, name) ? given[name] : undefined;
  return Object.fromEntries(
    [...shape.fields].map(([name, field]) => [name, sampleOf(field, own(name), name, row)]),
  );
}
