import { isRecord } from "../../scaffolds/runtime/mail/data.js";
import type { Data } from "../scanner/engines/engine.js";
import { hasDateName, keyText, kindOf, nameMatches, type Shape } from "./shape.js";

/** Values that override the default samples. For a list or a record, a number is its size. */
type Choices = Map<Shape, unknown>;

interface SampleOptions {
  choices: Choices;
  /** Makes every value distinct, and adds characters that HTML must escape. */
  stress: boolean;
}

const MANY = 3;
const PREVIEWED = 2;
const DAY = Date.UTC(2030, 0, 15, 12);
const DAY_MS = 24 * 60 * 60 * 1000;

const TEXTS: [RegExp, string][] = [
  [/\bcolou?r$/, "#1a73e8"],
  [/\be?mail( address)?$/, "ada@example.com"],
  [/\b(domain|host)$/, "example.com"],
  [/\b(app|site|company|product|project|organi[sz]ation|org|team|brand) name$/, "Acme"],
  [/\b(last name|surname)$/, "Lovelace"],
  [/^(first |user |full )?name$|^username$/, "Ada"],
  [/\b(code|otp|token)$/, "482913"],
  [/\bcurrency$/, "USD"],
  [/\b(locale|lang|language)$/, "en"],
];

export const recordKey = (at: number): string => `key${at + 1}`;

function textFor(shape: Shape): string {
  const slug = shape.name.replace(/(?<=[a-z])(?=[A-Z])|[\W_]+/g, "-").toLowerCase();
  if (nameMatches(shape, /\b(image|img|logo|avatar|photo|picture|src)( url)?$/))
    return `https://example.com/${slug}.png`;
  if (nameMatches(shape, /(url|link|href|^base|^origin|website|homepage)$/))
    return `https://example.com/${slug.replace(/-(url|link|href)$/, "")}`;
  if (hasDateName(shape)) return "January 15, 2030";
  return (
    TEXTS.find(([pattern]) => nameMatches(shape, pattern))?.[1] ??
    `Sample ${slug.replaceAll("-", " ")}`.trim()
  );
}

/** Handlebars gives named arguments in reverse. */
function inKeyOrder(_key: string, value: unknown): unknown {
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
}

/** A stub for a function prop. It prints its arguments, so a wrong argument shows in the output. */
function echo(result: unknown): (...args: unknown[]) => unknown {
  return (...args) =>
    typeof result === "string" ? `${result}${JSON.stringify(args, inKeyOrder).replaceAll('"', "")}` : result;
}

function sampleOf(props: Shape, { choices, stress }: SampleOptions): Data {
  let serial = 0;
  const fields = (shape: Shape): Data =>
    Object.fromEntries([...shape.fields].map(([name, field]) => [name, value(field)]));
  const value = (shape: Shape | undefined): unknown => {
    if (!shape) return "Sample";
    const [kind, chosen, { notes }] = [kindOf(shape), choices.get(shape), shape];
    const step = stress ? ++serial : 0;
    const isCollection = kind === "list" || kind === "record";
    if (choices.has(shape) && !(isCollection && typeof chosen === "number")) return chosen;
    if (isCollection) {
      const items = Array.from(
        { length: typeof chosen === "number" ? chosen : stress ? MANY : PREVIEWED },
        () => value(shape.item),
      );
      return kind === "list" ? items : Object.fromEntries(items.map((item, at) => [recordKey(at), item]));
    }
    if (kind === "object") return fields(shape);
    if (kind === "function") return echo(value(shape.item));
    if (kind === "boolean") return true;
    if (kind === "date") return new Date(DAY + step * DAY_MS);
    if (notes.has("dated")) return new Date(DAY + step * DAY_MS).toISOString();
    if (kind === "number" || (kind === "either" && !nameMatches(shape, /code|otp/)))
      return (nameMatches(shape, /year$/) ? 2030 : 12) + step;
    const [known] = [...shape.values].filter(
      (each) => typeof each === "string" && each !== "" && each !== "same",
    );
    const isSetting = nameMatches(shape, /\b(currency|locale|lang|language|zone|colou?r)$/);
    if (!stress || isSetting) return known ?? textFor(shape);
    return `${textFor(shape)}${step}${notes.has("plain") ? "" : notes.has("html") ? " <b>&amp;</b>" : ` <i>&amp;"'`}`;
  };
  return fields(props);
}

function valueCode(value: unknown): string {
  if (value instanceof Date) return `new Date(${JSON.stringify(value)})`;
  if (Array.isArray(value)) return `[${value.map(valueCode).join(", ")}]`;
  if (typeof value === "function") {
    const result: unknown = value();
    return typeof result === "string" ? "(first: unknown) => String(first)" : `() => (${valueCode(result)})`;
  }
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([name, field]) => `${keyText(name)}: ${valueCode(field)}`)
    .join(", ")}}`;
}

export function previewCode(props: Shape): string {
  return valueCode(sampleOf(props, { choices: new Map(), stress: false })).replace("{", "{\n");
}

const RANDOM_SAMPLES = 1500;
const MAX_LIST_LENGTH = 100;

function shapesIn(shape: Shape, found = new Set<Shape>()): Set<Shape> {
  for (const inner of [...shape.fields.values(), ...(shape.item ? [shape.item] : [])]) {
    if (!found.has(inner)) shapesIn(inner, found.add(inner));
  }
  return found;
}

/** Values other than the default sample that could take another branch. */
function alternatives(shape: Shape): unknown[] {
  const { notes, values } = shape;
  const kind = kindOf(shape);
  const numbers = [...values].flatMap((value) =>
    typeof value === "number" ? [value - 1, value, value + 1] : [],
  );
  const absent =
    notes.has("tested") && notes.has("optional") ? [undefined, ...(notes.has("nullable") ? [null] : [])] : [];
  if (kind === "list" || kind === "record")
    return [
      0,
      1,
      ...numbers.filter((size) => size > 1 && size !== MANY && size <= MAX_LIST_LENGTH),
      ...absent,
    ];
  if (kind === "boolean") return [false, ...absent];
  if (kind === "date")
    return [...absent, ...(notes.has("ordered") ? [new Date(0), new Date(Date.UTC(2999, 0))] : [])];
  if (kind === "object" || kind === "function") return absent;
  const isText = kind === "text";
  const ends =
    notes.has("ordered") && !isText ? [0, 1, 1_000_000] : notes.has("tested") ? [isText ? "" : 0] : [];
  const lengths = isText
    ? numbers.filter((size) => size >= 0 && size <= 10_000).map((size) => "x".repeat(size))
    : numbers;
  return [
    ...new Set([...[...values].filter((value) => typeof value === "string"), ...lengths, ...ends, ...absent]),
  ];
}

export interface Candidate {
  data: Data;
  /** Rendered even if it covers no new branch. */
  always: boolean;
}

/**
 * Yields the default sample, then each alternative alone, then seeded random mixes for conditions that need several.
 */
export function* candidates(props: Shape): Generator<Candidate> {
  const sample = (choices: Choices, always: boolean, stress = true): Candidate => ({
    data: sampleOf(props, { choices, stress }),
    always,
  });
  const options = [...shapesIn(props)]
    .map((shape) => ({ shape, values: alternatives(shape) }))
    .filter(({ values }) => values.length > 0);
  yield sample(new Map(), true, false);
  yield sample(new Map(), true);
  for (const { shape, values } of options)
    for (const value of values) yield sample(new Map([[shape, value]]), true);
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  for (let round = 0; round < (options.length > 1 ? RANDOM_SAMPLES : 0); round++) {
    const share = random();
    const chosen = options.filter(() => random() < share);
    yield sample(
      new Map(chosen.map(({ shape, values }) => [shape, values[Math.floor(random() * values.length)]])),
      false,
    );
  }
}
