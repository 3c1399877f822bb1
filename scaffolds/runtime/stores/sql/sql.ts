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

/** Postgres refuses NUL and half a surrogate pair, and one such text would fail a whole group of writes. */
export function clean(text: string): string {
  return /[\0\uD800-\uDFFF]/.test(text) ? text.replace(/[\0\p{Surrogate}]/gu, "\uFFFD") : text;
}

type Part = Sql | string | number | undefined;

function weave(text: readonly string[], parts: Part[]): Sql {
  const pieces = [text[0] ?? ""];
  const values: Sql["values"] = [];
  for (const [index, part] of parts.entries()) {
    const inner =
      typeof part === "object"
        ? part
        : { pieces: ["", ""], values: [typeof part === "string" ? clean(part) : (part ?? null)] };
    pieces.push(`${pieces.pop()}${inner.pieces[0]}`, ...inner.pieces.slice(1));
    pieces.push(`${pieces.pop()}${text[index + 1]}`);
    values.push(...inner.values);
  }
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
  return new Map(rows.map((row) => [row[column], row]));
}
