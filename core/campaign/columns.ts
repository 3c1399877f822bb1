import { mergeData } from "../../scaffolds/runtime/engine/run-data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Props } from "../../scaffolds/runtime/mail/template.js";
import { headerKey } from "./lists/layout.js";
import type { List, ListRow } from "./lists/read.js";

export interface Columns {
  /** Every prop that a row gives. */
  names: string[];
  /** An empty cell gives undefined, so that the prop's default applies. */
  propsOf(row: ListRow): Props;
}

/** What reads the props: a template or an automation. */
export interface PropUsage {
  /** Source text. Any word in it may be a prop's name. */
  code: string;
  /** Values that show the props' types. */
  samples?: Props;
}

interface CellType {
  /** Describes the type in an error message. */
  wants: string;
  /** Undefined for a cell that isn't of this type. */
  read(cell: string): unknown;
}

interface Binding {
  name: string;
  read(row: ListRow): string | undefined;
  type?: CellType | undefined;
}

const DOTTED = /^[\p{L}_]\w*(\.[\p{L}_]\w*){1,7}$/u;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)$/;
const BOOLEANS = new Map([
  ...["true", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "no", "n", "0"].map((word) => [word, false] as const),
]);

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

/** Converts a cell to the type of its prop in `PreviewProps`. As text, "false" would be truthy. */
function cellTypeOf(sample: unknown): CellType | undefined {
  if (typeof sample === "number") return { wants: "a number such as 1234.5", read: readNumber };
  if (typeof sample === "boolean")
    return { wants: "true or false", read: (cell) => BOOLEANS.get(cell.toLowerCase()) };
  if (sample instanceof Date) return { wants: "a date such as 2030-01-31", read: readDate };
  if (typeof sample !== "object" || sample === null || "$$typeof" in sample) return undefined;
  const isList = Array.isArray(sample);
  return { wants: `a JSON ${isList ? "list" : "object"}`, read: (cell) => readJson(cell, isList) };
}

function camelCase(header: string): string {
  const words = (/\p{Ll}/u.test(header) ? header : header.toLowerCase()).match(/[\p{L}\p{N}]+/gu) ?? [];
  return words
    .map((word, index) => word.replace(/^./u, (first) => (index ? first.toUpperCase() : first.toLowerCase())))
    .join("");
}

/** Maps prop names to columns. A column's names are its header, its header in camel case, and each spelling that the code uses. */
function columnsByName({ headers, label, lastHeaderLine }: List, words: string[]): Map<string, number> {
  const spellings = new Set(words);
  const columns = new Map<string, number>();
  for (const header of new Set(headers.filter(Boolean))) {
    const alike = headers.flatMap((other, index) => (headerKey(other) === headerKey(header) ? [index] : []));
    const used = [...spellings].filter((word) => headerKey(word) === headerKey(header));
    const exact = (name: string): number[] => alike.filter((index) => headers[index] === name);
    // Two headers such as `Name` and `NAME` are an error only if the code reads that prop.
    const ambiguous = used.find(
      (word) => /^\P{Lu}/u.test(word) && alike.length > 1 && exact(word).length !== 1,
    );
    if (ambiguous) {
      const numbers = alike.map((index) => index + 1).join(" and ");
      const message = `${label}:${lastHeaderLine}: columns ${numbers} could each be ${JSON.stringify(ambiguous)}.`;
      throw new EmailError("ambiguous_list", message, "Rename or remove all but one of them.");
    }
    for (const name of [header, camelCase(header), ...used])
      columns.set(name, exact(name)[0] ?? alike[0] ?? 0);
  }
  for (const name of ["", "__proto__"]) columns.delete(name);
  return columns;
}

function bindingsOf(list: List, { code, samples = {} }: PropUsage): Binding[] {
  const words = [...Object.keys(samples), ...(code.match(/[\p{L}_$][\p{L}\p{N}_$]*/gu) ?? [])];
  const address = ({ mailbox }: ListRow): string | undefined => mailbox?.address;
  const bindings = [...columnsByName(list, words)].map(
    ([name, column]): Binding => ({
      name,
      read: column === (list.emailColumn ?? 0) ? address : ({ cells }) => cells[column],
      type: Object.hasOwn(samples, name) ? cellTypeOf(samples[name]) : undefined,
    }),
  );
  const lacks = (wanted: string): boolean => !bindings.some(({ name }) => name === wanted);
  if (lacks("email")) bindings.push({ name: "email", read: address });
  if (lacks("name") && list.hasNames) bindings.push({ name: "name", read: ({ mailbox }) => mailbox?.name });
  return bindings;
}

/** Matches a list's headers to props, whatever their letter case or spacing. A header such as `user.name` also gives a nested prop. */
export function matchColumns(list: List, usage: PropUsage): Columns {
  const { label, headers } = list;
  const bindings = bindingsOf(list, usage);
  const dotted = bindings.map(({ name }) => name).filter((name) => DOTTED.test(name));

  function propsOf(row: ListRow): Props {
    if (
      headers.length > 0 &&
      row.cells.length > headers.length &&
      row.cells.slice(headers.length).some(Boolean)
    ) {
      const message = `${label}:${row.line} has more cells than the header has names, so its values may have shifted.`;
      throw new EmailError(
        "ambiguous_list",
        message,
        "Put quotes around a cell that holds the separator, or name the extra column.",
      );
    }
    let props: Props = {};
    for (const { name, read, type } of bindings) {
      const cell = read(row) || undefined;
      props[name] = cell && type ? type.read(cell) : cell;
      if (cell === undefined || props[name] !== undefined) continue;
      const message = `${label}:${row.line}: ${name} is ${JSON.stringify(cell.slice(0, 60))}, and the template wants ${type?.wants}.`;
      throw new EmailError(
        "invalid_cell",
        message,
        `Correct the cell, or make ${name} a string in the template and its PreviewProps.`,
      );
    }
    for (const name of dotted) {
      const [first = "", ...keys] = name.split(".");
      props = mergeData(props, {
        [first]: keys.reduceRight((value, key) => ({ [key]: value }), props[name]),
      });
    }
    return props;
  }

  const names = [...bindings.map(({ name }) => name), ...dotted.map((name) => name.replace(/\..*/, ""))];
  return { names: [...new Set(names)], propsOf };
}
