import type { Literal } from "../scanner/engines/form.js";

/** `either` is a string or a number. `other` is anything else, and is typed `unknown`. */
export type Kind =
  "text" | "number" | "either" | "boolean" | "date" | "list" | "record" | "object" | "function" | "other";

/** What is inferred about a value from the way that the template uses it. */
export interface Shape {
  name: string;
  /** Set once a use makes it certain. */
  kind?: Kind;
  fields: Map<string, Shape>;
  /** The item of a list or a record, or a function's result. */
  item?: Shape;
  notes: Set<Note>;
  /** Shown above its type. */
  comment?: string;
  /** Values that it is compared with. For a list, lengths. */
  values: Set<Literal>;
}

export type Note =
  | "printed"
  | "tested"
  | "measured"
  | "ordered"
  /** Given to a function. */
  | "passed"
  /** Given to a function that may take anything. */
  | "opaque"
  /** A prop that is read whichever branches are taken. */
  | "needed"
  | "optional"
  | "nullable"
  | "html"
  | "plain"
  /** Text that is read as a date. */
  | "dated"
  /** An object literal in the template, so it has no other fields. */
  | "closed";

const words = (name: string): string =>
  name
    .replace(/(?<=[a-z\d])(?=[A-Z])|[\W_]+/g, " ")
    .toLowerCase()
    .trim();
const NUMERIC =
  /\b(count|quantity|qty|total|subtotal|amount|price|cost|tax|discount|balance|cents|percent|days|hours|minutes|year|score|points|n|num|number|id|code|otp|size|width|height)$|^(num|total) /;

export const hasNumericName = ({ name }: Shape): boolean => NUMERIC.test(words(name));
export const hasDateName = ({ name }: Shape): boolean =>
  /\b(date|at|on|time|timestamp|deadline|expiry|expires)$|^date\b/.test(words(name));
export const nameMatches = ({ name }: Shape, pattern: RegExp): boolean => pattern.test(words(name));

export function newShape(name = "", kind?: Kind, ...notes: Note[]): Shape {
  return { name, ...(kind ? { kind } : {}), fields: new Map(), notes: new Set(notes), values: new Set() };
}

export function fieldOf(shape: Shape, name: string): Shape {
  shape.kind ??= "object";
  const field = shape.fields.get(name) ?? newShape(name);
  if (!shape.fields.has(name) && shape.notes.has("closed")) field.notes.add("optional");
  shape.fields.set(name, field);
  return field;
}

export function itemOf(shape: Shape, kind: Kind = "list"): Shape {
  shape.kind ??= kind;
  shape.item ??= newShape(shape.name.replace(/s$/, ""));
  return shape.item;
}

/** The inferred kind. If no use makes it certain, this guesses from the notes and the name. */
export function kindOf(shape: Shape): Kind {
  const { kind, notes, values } = shape;
  if (kind) return kind;
  if (notes.has("measured")) return notes.has("printed") ? "text" : "list";
  if ([...values].some((value) => typeof value === "string")) return "text";
  if ([...values].some((value) => typeof value === "number")) return "number";
  if (notes.has("opaque") && !notes.has("printed")) return "other";
  if (notes.has("passed") && hasDateName(shape)) return "date";
  if (notes.has("passed") && hasNumericName(shape)) return "number";
  if (notes.has("printed") || notes.has("passed"))
    return hasNumericName(shape) && !notes.has("html") ? "either" : "text";
  return notes.has("tested") ? "boolean" : "text";
}

export const isTextOrNumber = (kind: Kind | undefined): boolean =>
  kind === "text" || kind === "number" || kind === "either";

/** Adds a part's requirements to the argument that is passed to it. */
export function constrain(argument: Shape, wanted: Shape): void {
  if (argument === wanted) return;
  if (wanted.kind && wanted.kind !== "other" && wanted.kind !== "either") argument.kind ??= wanted.kind;
  for (const note of wanted.notes)
    if (note !== "needed" && note !== "closed" && note !== "optional") argument.notes.add(note);
  for (const value of wanted.values) argument.values.add(value);
  for (const [name, field] of wanted.fields) {
    constrain(fieldOf(argument, name), field);
    if (field.notes.has("tested")) fieldOf(argument, name).notes.add("optional");
  }
  if (wanted.item) constrain(itemOf(argument), wanted.item);
}

/** Widens a part's prop to accept what a caller passes. */
export function widen(taken: Shape, argument: Shape): void {
  const [own, given] = [kindOf(taken), kindOf(argument)];
  if (own !== given && (!taken.kind || taken.kind === "either"))
    taken.kind = isTextOrNumber(own) && isTextOrNumber(given) ? "either" : "other";
  if (argument.notes.has("nullable")) taken.notes.add("nullable");
  for (const [name, field] of argument.fields) {
    if (argument.notes.has("closed") && own === "object" && !taken.fields.has(name))
      taken.fields.set(name, newShape(name, "other", "optional"));
    const mine = taken.fields.get(name);
    if (mine) widen(mine, field);
    if (field.notes.has("optional")) mine?.notes.add("optional");
  }
  if (taken.item && argument.item) widen(taken.item, argument.item);
}

export function keyText(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) && name !== "__proto__" ? name : JSON.stringify(name);
}

const TYPES: Partial<Record<Kind, string>> = {
  text: "string",
  number: "number",
  either: "string | number",
  boolean: "boolean",
  date: "Date",
  other: "unknown",
};

function typeText(shape: Shape | undefined, isPart: boolean): string {
  if (!shape) return "unknown";
  const kind = kindOf(shape);
  if (kind === "record") return `Record<string, ${typeText(shape.item, isPart)}>`;
  if (kind === "function") return `(...args: unknown[]) => ${typeText(shape.item, isPart)}`;
  if (kind !== "list") return TYPES[kind] ?? `{\n${memberTexts(shape, isPart).join("\n")}\n}`;
  const item = typeText(shape.item, isPart);
  return /^\w+$|^\{/.test(item) ? `${item}[]` : `Array<${item}>`;
}

/**
 * A part's optional props also allow `undefined`: callers pass it explicitly, which `exactOptionalPropertyTypes`
 * checks.
 */
export function memberTexts({ fields }: Shape, isPart: boolean): string[] {
  return [...fields].map(([name, field]) => {
    const key =
      (field.comment ? `/** ${field.comment} */\n` : "") +
      keyText(name) +
      (field.notes.has("optional") ? "?" : "");
    // Method syntax is bivariant, so it accepts a function with any parameters.
    if (field.kind === "function") return `${key}(...args: unknown[]): ${typeText(field.item, isPart)};`;
    const absent =
      kindOf(field) === "other"
        ? ""
        : (field.notes.has("nullable") ? " | null" : "") +
          (isPart && field.notes.has("optional") ? " | undefined" : "");
    return `${key}: ${typeText(field, isPart)}${absent};`;
  });
}
