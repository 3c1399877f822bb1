import { isElement } from "../../templates/analysis/components.js";

/** A prop's type, as far as another language can hold it. `what` completes "it is …". */
export type Shape =
  | { is: "string"; options?: string[] }
  | { is: "number" | "boolean" }
  | { is: "list"; item: Shape }
  | ObjectShape
  | { is: "other"; what: string };

export interface ObjectShape {
  is: "object";
  fields: Map<string, Field>;
  /** No type lists all of its fields, so it gains those that the template reads. */
  open: boolean;
}

export interface Field {
  shape: Shape;
  optional: boolean;
}

export const MAX_DEPTH = 8;
export const TOO_DEEP: Shape = { is: "other", what: `recursive, or nested more than ${MAX_DEPTH} deep` };

export const valuesAt = (samples: unknown[], name: string): unknown[] =>
  samples.map((sample) => Object(sample)[name]);

/** For a prop with no type to go by. `samples` are its values in `PreviewProps`. */
export function shapeOfSamples(samples: unknown[], depth: number): Shape {
  const present = samples.filter((sample) => sample !== undefined && sample !== null);
  const [first = ""] = present;
  if (typeof first === "string") return { is: "string" };
  if (typeof first === "number") return { is: "number" };
  if (typeof first === "boolean") return { is: "boolean" };
  if (depth > MAX_DEPTH) return TOO_DEEP;
  if (Array.isArray(first)) return { is: "list", item: shapeOfSamples(present.flat(), depth + 1) };
  if (typeof first === "object" && isElement(first)) return { is: "other", what: "JSX" };
  if (Object.getPrototypeOf(first) !== Object.prototype)
    return { is: "other", what: `a ${Object(first).constructor?.name ?? "value with no type"}` };
  const names = new Set(present.flatMap((sample) => Object.keys(Object(sample))));
  const fields = [...names].map((name): [string, Field] => {
    const values = valuesAt(present, name);
    const optional = values.some((value) => value === undefined || value === null);
    return [name, { shape: shapeOfSamples(values, depth + 1), optional }];
  });
  return { is: "object", fields: new Map(fields), open: true };
}
