import { readPath } from "../../mail/data.js";

// Providers add fields and event kinds freely, and repeat a call that is refused: read what is there.

export function textAt(event: unknown, path: string): string | undefined {
  const value = readPath(event, path);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function listAt(event: unknown, path: string): unknown[] {
  const value = readPath(event, path);
  return Array.isArray(value) ? value : [];
}

export function timeAt(event: unknown, path: string): number | undefined {
  return Date.parse(textAt(event, path) ?? "") || undefined;
}
