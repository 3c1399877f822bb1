import { basename, extname } from "node:path";
import { isFile, readTextFile } from "../../host/text-file.js";
import { type Expr, type Part, type Piece, Unconvertible } from "./form.js";

export const MAX_PART_DEPTH = 20;

export interface Source {
  /** Absolute. */
  file: string;
  text: string;
}

/** A Handlebars helper that is copied from the app's code into a file next to the components. */
export interface CopiedHelper {
  /** `test` is a block helper that only chooses between its two blocks; `html` returns a SafeString. */
  kind: "text" | "html" | "test";
  /** If it has more parameters than a call has arguments, the last one is Handlebars' options. */
  parameters: number;
  /** Runs the app's code, so only a proof calls it. */
  load(): Promise<(...args: unknown[]) => unknown>;
}

/** A helper that depends on other app code. It isn't copied: the template takes it as a prop. */
export interface PassedHelper {
  kind: "text" | "html";
  passed: true;
  readsThis: boolean;
  readsHash: boolean;
}

export type Helper = CopiedHelper | PassedHelper;

export function isPassed(helper: Helper | string | undefined): helper is PassedHelper {
  return typeof helper === "object" && "passed" in helper;
}

/** The state that all templates of one run share. */
export interface Reading {
  /** Partials are looked for no higher than this. */
  root: string;
  /** An entry is undefined while that part is being read, which detects cycles. */
  parts: Map<string, Part | undefined>;
  /** The helper, or the reason why it can't be converted. Undefined if the app registers no such helper. */
  helper(name: string): Helper | string | undefined;
}

export type Data = Record<string, unknown>;

export interface Reader {
  /** Runs none of the template's code. Throws the parser's own error. */
  read(source: Source, reading: Reading): Promise<Piece[]>;
  /** What the scanner calls instead of `read`, if that is slow or installs a package. It needs only the variables. */
  skim?(source: Source, reading: Reading): Promise<Piece[]>;
  /** The real engine. This does run the template's code. */
  render(source: Source, data: Data, reading: Reading): Promise<string>;
}

export interface Engine {
  name: string;
  extensions: string[];
  load(): Promise<Reader>;
}

export function sourceOf(file: string): Source {
  const text = isFile(file) ? readTextFile(file)?.text : undefined;
  if (text === undefined) throw new Unconvertible(`${basename(file)} wasn't found`);
  return { file, text };
}

/** Reads a part once, however many templates use it. */
export function partOf(reading: Reading, file: string, read: () => Piece[], ownName?: string): Part {
  const key = `${file}#${ownName ?? ""}`;
  const name = ownName ?? basename(file, extname(file));
  const known = reading.parts.get(key);
  if (known) return known;
  if (reading.parts.has(key)) throw new Unconvertible(`${name} includes itself`);
  reading.parts.set(key, undefined);
  try {
    const part = { name, file, pieces: read() };
    reading.parts.set(key, part);
    return part;
  } catch (error) {
    reading.parts.delete(key);
    throw error;
  }
}

export interface Spot {
  file: string;
  line: number;
  source: string;
  uses?: Expr[];
  body?: Piece[];
}

/** The result of `read`, or an `unconverted` piece if it throws `Unconvertible`. */
export function orMarked(read: () => Piece[], spot: () => Spot): Piece[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Unconvertible)) throw error;
    return [{ kind: "unconverted", reason: error.message, uses: [], body: [], ...spot() }];
  }
}
