const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)$/;
const BOOLEANS = new Map([
  ...["true", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "0"].map((word) => [word, false] as const),
]);

export interface CellType {
  /** What a cell has to hold, for an error. */
  wants: string;
  /** Undefined for a cell that isn't of this type. */
  read(cell: string): unknown;
}

function readNumber(cell: string): unknown {
  if (!NUMBER.test(cell)) return undefined;
  // A code such as 007, or one too long for a number, stays as it was written.
  return /^0\d|^\d{16}/.test(cell) ? cell : Number(cell);
}

function readJson(cell: string, wantsList: boolean): unknown {
  try {
    const value: unknown = JSON.parse(cell);
    return value && typeof value === "object" && Array.isArray(value) === wantsList ? value : undefined;
  } catch {
    return undefined;
  }
}

function readDate(cell: string): unknown {
  const day = /^\d{4}-\d\d-\d\d/.exec(cell)?.[0];
  const real = day && new Date(day).toJSON()?.startsWith(day) && !Number.isNaN(Date.parse(cell));
  return real ? new Date(cell) : undefined;
}

/** A cell is text, unless the prop's sample in `PreviewProps` is something else: "false" would count as true. */
export function typeOf(sample: unknown): CellType | undefined {
  if (typeof sample === "number") return { wants: "a number such as 1234.5", read: readNumber };
  if (typeof sample === "boolean")
    return { wants: "true or false", read: (cell) => BOOLEANS.get(cell.toLowerCase()) };
  if (sample instanceof Date) return { wants: "a date such as 2030-01-31", read: readDate };
  if (typeof sample !== "object" || sample === null || "$$typeof" in sample) return undefined;
  const isList = Array.isArray(sample);
  return { wants: `a JSON ${isList ? "list" : "object"}`, read: (cell) => readJson(cell, isList) };
}
