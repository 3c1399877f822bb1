import { plain } from "./lists/layout.js";
import type { List, ListRow } from "./lists/read.js";
import { mergeData } from "../../scaffolds/runtime/engine/run-data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Props } from "../../scaffolds/runtime/mail/template.js";
import { type CellType, typeOf } from "./cells.js";

export interface Columns {
  /** Every prop that a row gives. */
  names: string[];
  /** An empty cell gives undefined, so that the prop's default applies. */
  propsOf(row: ListRow): Props;
}

export interface Wanted {
  /** Source text, in which each word may be the name of a prop. */
  code: string;
  /** Values that show the props' types. */
  samples?: Props;
}

interface Binding {
  name: string;
  read(row: ListRow): string | undefined;
  type?: CellType | undefined;
}

const DOTTED = /^[\p{L}_]\w*(\.[\p{L}_]\w*){1,7}$/u;

function camelCase(header: string): string {
  const words = (/\p{Ll}/u.test(header) ? header : header.toLowerCase()).match(/[\p{L}\p{N}]+/gu) ?? [];
  return words
    .map((word, index) => word.replace(/^./u, (first) => (index ? first.toUpperCase() : first.toLowerCase())))
    .join("");
}

/** Each column under its header, in camel case, and in each spelling of it that the code has. */
function columnsByName({ headers, label, lastHeaderLine }: List, words: string[]): Map<string, number> {
  const spellings = new Set(words);
  const columns = new Map<string, number>();
  for (const header of new Set(headers.filter(Boolean))) {
    const alike = headers.flatMap((other, index) => (plain(other) === plain(header) ? [index] : []));
    const used = [...spellings].filter((word) => plain(word) === plain(header));
    const exact = (name: string): number[] => alike.filter((index) => headers[index] === name);
    const unclear = used.find(
      (word) => /^\P{Lu}/u.test(word) && alike.length > 1 && exact(word).length !== 1,
    );
    if (unclear) {
      const numbers = alike.map((index) => index + 1).join(" and ");
      const message = `${label}:${lastHeaderLine}: columns ${numbers} could each be ${JSON.stringify(unclear)}.`;
      throw new EmailError("ambiguous_list", message, "Rename or remove all but one of them.");
    }
    for (const name of [header, camelCase(header), ...used])
      columns.set(name, exact(name)[0] ?? alike[0] ?? 0);
  }
  for (const name of ["", "__proto__"]) columns.delete(name);
  return columns;
}

function bindingsOf(list: List, { code, samples = {} }: Wanted): Binding[] {
  const words = [...Object.keys(samples), ...(code.match(/[\p{L}_$][\p{L}\p{N}_$]*/gu) ?? [])];
  const address = ({ mailbox }: ListRow): string | undefined => mailbox?.address;
  const bindings = [...columnsByName(list, words)].map(
    ([name, column]): Binding => ({
      name,
      read: column === (list.emailColumn ?? 0) ? address : ({ cells }) => cells[column],
      type: Object.hasOwn(samples, name) ? typeOf(samples[name]) : undefined,
    }),
  );
  const lacks = (wanted: string): boolean => !bindings.some(({ name }) => name === wanted);
  if (lacks("email")) bindings.push({ name: "email", read: address });
  if (lacks("name") && list.hasNames) bindings.push({ name: "name", read: ({ mailbox }) => mailbox?.name });
  return bindings;
}

/** Matches a list's headers to props, whatever their letter case or spacing. `user.name` also gives a nested one. */
export function matchColumns(list: List, wanted: Wanted): Columns {
  const { label, headers } = list;
  const bindings = bindingsOf(list, wanted);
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
