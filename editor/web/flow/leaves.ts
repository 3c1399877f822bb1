import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";

export interface Leaf {
  path: string[];
  value: unknown;
}

/** Every plain value in the data, with the keys that lead to it. */
export function leavesOf(value: unknown, path: string[] = []): Leaf[] {
  if (typeof value !== "object" || value === null) return value === undefined ? [] : [{ path, value }];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...path, key]));
}

function replace(within: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(within)) return within.with(Number(key), replace(within[Number(key)], rest, value));
  return isRecord(within) ? withLeaf(within, { path: [key, ...rest], value }) : within;
}

/** A copy of `data` with one value replaced. */
export function withLeaf<Whole extends Data>(data: Whole, { path: [key = "", ...rest], value }: Leaf): Whole {
  return { ...data, [key]: replace(data[key], rest, value) };
}
