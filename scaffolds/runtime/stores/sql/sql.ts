/** A statement in pieces, with a bound value between each two: no value is ever part of the text. */
export interface Sql {
  pieces: string[];
  values: (string | number | null)[];
}

export type Row = Record<string, unknown>;

export interface Column {
  name: string;
  type: "text" | "bigint";
  values: (string | number | undefined)[];
}

export interface Connection {
  /** Runs the statements as one transaction, and gives the rows of each. */
  run(statements: Sql[]): Promise<Row[][]>;
  /** Statements that must come before the first table is made. */
  setUp?: Sql[];
  close(): Promise<void>;
}

/** All the SQL that differs between databases. */
export interface Dialect {
  /** A subquery `r` with these columns, each of `count` values. */
  table(columns: Column[], count: number): Sql;
  /** Ends a `SELECT` that picks rows which nobody else is picking. */
  skipLocked: Sql;
  /** The type of a primary key that counts up. */
  serialKey: string;
  /** Ends the `CREATE TABLE` of rows that are soon updated. */
  roomToUpdate: string;
  /** The function that finds one text in another, and gives 0 for nowhere. */
  position: Sql;
  /** The database's own clock, in milliseconds since the epoch. */
  clock: Sql;
  /** Keeps the tables from roles that an API in front of the database hands out. */
  revokePublicAccess: string[];
}

export type Database = Dialect & Pick<Connection, "run">;

const MAY_BE_UNSTORABLE = /[\0\uD800-\uDFFF]/;

/** Postgres refuses NUL and half a surrogate pair, and one such text would fail a whole group of writes. */
export function clean(text: string): string {
  return MAY_BE_UNSTORABLE.test(text) ? text.replace(/[\0\p{Surrogate}]/gu, "\uFFFD") : text;
}

type Part = Sql | string | number | undefined;

/** Puts the parts between the texts. An `Sql` part is inlined, and any other becomes a bound value. */
function weave(texts: readonly string[], parts: Part[]): Sql {
  const pieces: string[] = [];
  const values: Sql["values"] = [];
  let piece = texts[0] ?? "";
  function bind(value: Sql["values"][number], textAfter = ""): void {
    pieces.push(piece);
    values.push(value);
    piece = textAfter;
  }
  parts.forEach((part, index) => {
    if (typeof part === "object") {
      piece += part.pieces[0];
      part.values.forEach((value, position) => void bind(value, part.pieces[position + 1]));
    } else bind(typeof part === "string" ? clean(part) : (part ?? null));
    piece += texts[index + 1];
  });
  pieces.push(piece);
  return { pieces, values };
}

export function sql(text: TemplateStringsArray, ...parts: Part[]): Sql {
  return weave(text, parts);
}

/** Only for text that is written in this folder. */
export function raw(text: string): Sql {
  return { pieces: [text], values: [] };
}

export function commas(parts: Sql[]): Sql {
  return weave(["", ...parts.slice(1).map(() => ", "), ""], parts);
}

export async function query(db: Database, statement: Sql): Promise<Row[]> {
  return (await db.run([statement]))[0] ?? [];
}

/** Finds a group's rows by one of their columns. */
export function by<Item>(column: keyof Item, rows: Item[] = []): Map<unknown, Item> {
  const found = new Map<unknown, Item>();
  for (const row of rows) found.set(row[column], row);
  return found;
}
