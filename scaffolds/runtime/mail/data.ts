export type Data = Record<string, unknown>;

export function isRecord(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Follows a dotted path through own properties only, so `constructor` and `__proto__` find nothing. */
export function readPath(data: unknown, path: string): unknown {
  let value = data;
  for (const key of path.split(".")) {
    if (typeof value !== "object" || value === null) return undefined;
    value = Object.getOwnPropertyDescriptor(value, key)?.value;
  }
  return value;
}

export const PLACEHOLDER = /\{\{\s*([^{}\s]+)\s*\}\}/g;

/** Replaces each `{{path}}` with its value, or with nothing if it has none. Placeholders inside a value stay text. */
export function fillText(text: string, data: Data): string {
  return text.replace(PLACEHOLDER, (_, path: string) => {
    const value = readPath(data, path);
    if (value instanceof Date) return value.toISOString();
    return value === undefined || typeof value === "object" ? "" : String(value);
  });
}

/** Fills strings at any depth. A string that is only a placeholder keeps the value's type, such as a list. */
export function fillValue(value: unknown, data: Data): unknown {
  if (typeof value === "string") {
    const path = /^\{\{\s*([^{}\s]+)\s*\}\}$/.exec(value)?.[1];
    return path ? readPath(data, path) : fillText(value, data);
  }
  if (Array.isArray(value)) return value.map((item) => fillValue(item, data));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fillValue(item, data)]));
}
