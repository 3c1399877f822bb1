import type { Page, Paging } from "../../engine/store.js";
import { type Column, clean, type Database, type Row, raw, type Sql } from "./sql.js";

/**
 * How a record's fields are stored. A field `wakeAt` is a column `wake_at`. A list is text with `,{…}` for
 * each item, which any database can add to in place. `shared` is JSON that never changes and is the same in
 * many rows, so they share one parsed copy.
 */
export type Fields = Record<string, "text" | "bigint" | "json" | "shared" | "list">;

export interface Shape<Item> {
  /** The column names, for a `SELECT` or an `INSERT`. */
  columns: Sql;
  /** `a = r.a, b = r.b`, for an `UPDATE`. */
  assignFrom(table: "r" | "excluded"): Sql;
  columnsOf(items: object[]): Column[];
  /** Any number of records as a table `r`, with more columns beside theirs. */
  rows(db: Database, items: object[], beside?: Column[]): Sql;
  read(row: Row): Item;
}

const WRITE = {
  json: (value: unknown) => JSON.stringify(value),
  shared: (value: unknown) => JSON.stringify(value),
  list: (value: unknown) =>
    [value]
      .flat()
      .map((item) => `,${JSON.stringify(item)}`)
      .join(""),
  text: (value: unknown) => (typeof value === "string" ? clean(value) : undefined),
  bigint: (value: unknown) => {
    const whole = Math.floor(Number(value));
    return Number.isFinite(whole) ? whole : undefined;
  },
};

export function shape<Item = Row>(fields: Fields): Shape<Item> {
  const list = Object.entries(fields).map(([field, type]) => {
    return { field, type, column: field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`) };
  });
  // Filling a copy is several times quicker than adding each field to an empty object.
  const blankItem: Row = Object.fromEntries(list.map(({ field }) => [field, undefined]));

  let shared: { text: unknown; value: unknown } | undefined;

  function parseShared(text: unknown): unknown {
    if (!shared || shared.text !== text) shared = { text, value: JSON.parse(String(text)) };
    return shared.value;
  }

  function columnsOf(items: object[]): Column[] {
    return list.map(({ field, type, column }) => {
      const write = WRITE[type];
      const values = items.map((item) => write(Reflect.get(item, field)));
      return { name: column, type: type === "bigint" ? type : "text", values };
    });
  }

  return {
    columns: raw(list.map(({ column }) => `"${column}"`).join(", ")),
    assignFrom: (table) => raw(list.map(({ column }) => `"${column}" = ${table}."${column}"`).join(", ")),
    columnsOf,
    rows: (db, items, beside = []) => db.table([...columnsOf(items), ...beside], items.length),
    read(row) {
      const item = { ...blankItem };
      for (const { field, type, column } of list) {
        const value = row[column] ?? undefined;
        if (value === undefined) continue;
        if (type === "list") item[field] = value === "" ? [] : JSON.parse(`[${String(value).slice(1)}]`);
        else if (type === "shared") item[field] = parseShared(value);
        else item[field] = type === "json" ? JSON.parse(String(value)) : value;
      }
      // These columns were written from an Item, and the tables' version says that nothing else has.
      return item as Item;
    },
  };
}

/** Asks for one item more than a page holds, to learn whether there is another page. */
export async function paged<Item>(
  { limit = 100 }: Paging,
  cursorOf: (item: Item) => string,
  fetch: (limit: number) => Promise<Item[]>,
): Promise<Page<Item>> {
  const found = await fetch(limit + 1);
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { items: found.slice(0, limit), cursor: last && cursorOf(last) };
}
