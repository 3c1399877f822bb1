import * as z from "zod/v4";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";

export type Keys = (string | number)[];

export interface Place {
  keys: Keys;
  value: unknown;
  /** What belongs here. For a step or a trigger, the object that its `type` picks. */
  schema: z.core.$ZodType;
}

function unwrap(schema: z.core.$ZodType): z.core.$ZodType {
  return schema instanceof z.ZodOptional || schema instanceof z.ZodDefault ? schema.unwrap() : schema;
}

/** The values that an enum or a literal allows; nothing for any other schema. */
export function choicesOf(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodLiteral) return [...schema.values].map(String);
  return schema instanceof z.ZodEnum ? schema.options.map(String) : [];
}

function variants(union: z.ZodDiscriminatedUnion): Map<string, z.ZodObject> {
  const objects = union.options.filter((option) => option instanceof z.ZodObject);
  return new Map(objects.map((option) => [choicesOf(option.shape.type).join(), option]));
}

/** Each place that the schema knows in this JSON, the missing fields of its objects among them. */
export function* walk(outer: z.core.$ZodType, value: unknown, keys: Keys = []): Generator<Place> {
  let schema = unwrap(outer);
  if (schema instanceof z.ZodDiscriminatedUnion && isRecord(value)) {
    const byType = variants(schema);
    const variant = typeof value.type === "string" ? byType.get(value.type) : undefined;
    if (!variant) yield { keys: [...keys, "type"], value: value.type, schema: z.enum([...byType.keys()]) };
    schema = variant ?? schema;
  }
  yield { keys, value, schema };
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* walk(schema.element, item, [...keys, index]);
  }
  if (schema instanceof z.ZodObject && isRecord(value)) {
    for (const [key, field] of Object.entries(schema.shape)) yield* walk(field, value[key], [...keys, key]);
  }
}

/** The keys that the schema defines for the object at this place, and the object's other entries. */
export function keysAt({ schema, value }: Place): { known: string[]; unknown: Data } {
  if (!(schema instanceof z.ZodObject) || !isRecord(value)) return { known: [], unknown: {} };
  const known = Object.keys(schema.shape);
  return {
    known,
    unknown: Object.fromEntries(Object.entries(value).filter(([key]) => !known.includes(key))),
  };
}
