import { isRecord } from "../../../scaffolds/runtime/mail/data.js";

/** Prettier's and Biome's default, so that a host's formatter leaves our lines alone. */
const LINE_WIDTH = 80;

export interface JsonStyle {
  /** One level of indentation. Empty keeps a value on one line. */
  unit: string;
  /** The indentation of the line on which the value starts. */
  indent: string;
}

/** `used` is what the line holds already, beside its indentation. */
export function formatJson(value: unknown, { unit, indent }: JsonStyle, used = 0): string {
  if (!Array.isArray(value) && !isRecord(value)) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const inner = { unit, indent: indent + unit };
  const items = Object.entries(value).map(([key, item]) => {
    const label = isList ? "" : `${JSON.stringify(key)}: `;
    return label + formatJson(item, inner, label.length);
  });
  const [open, close] = isList ? "[]" : "{}";
  if (items.length === 0) return `${open}${close}`;
  const line = isList ? `[${items.join(", ")}]` : `{ ${items.join(", ")} }`;
  const fits = isList && !line.includes("\n") && indent.length + used + line.length < LINE_WIDTH;
  if (unit === "" || fits) return line;
  return `${open}\n${items.map((item) => inner.indent + item).join(",\n")}\n${indent}${close}`;
}
