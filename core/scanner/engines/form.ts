/** The intermediate form that every engine is parsed into: markup as text, with the logic in between. */

/** A variable that the template declares. Compared by identity; it gets its identifier when it is printed. */
export interface Local {
  name: string;
}

export type Literal = string | number | boolean | null | undefined | RegExp;

export type Expr =
  | { kind: "prop" | "global" | "helper"; name: string }
  | { kind: "local"; local: Local }
  | { kind: "literal"; value: Literal }
  | { kind: "member"; key: string; args: Expr[] }
  /**
   * A JavaScript operator, or one of: `?:`, `index`, `call`, `new`, `array`, `template` (text and values in turn)
   * and `filled` (Handlebars' truth, where an empty list is false).
   */
  | { kind: "op"; op: string; args: Expr[] }
  | { kind: "object"; keys: string[]; args: Expr[] }
  | { kind: "arrow"; params: Local[]; args: Expr[] };

/** A layout, a partial or a mixin. It sees only the arguments that it is given. */
export interface Part {
  name: string;
  file: string;
  pieces: Piece[];
}

export interface Unconverted {
  kind: "unconverted";
  source: string;
  reason: string;
  file: string;
  line: number;
  uses: Expr[];
  /** The content inside the construct, which is kept. */
  body: Piece[];
}

export type Piece =
  | { kind: "markup"; text: string }
  /** With `omit`, an attribute that holds only this is left out when there is no value. */
  | { kind: "output"; value: Expr; raw: boolean; omit?: boolean }
  | { kind: "if"; test: Expr; yes: Piece[]; no: Piece[] }
  | { kind: "each"; list: Expr; item: Local; index: Local; body: Piece[] }
  | { kind: "let"; local: Local; value: Expr }
  | { kind: "use"; part: Part; args: Record<string, Expr>; slots: Record<string, Piece[]> }
  | { kind: "slot"; name: string; fallback: Piece[] }
  | Unconverted;

export const literal = (value: Literal): Expr => ({ kind: "literal", value });
export const prop = (name: string): Expr => ({ kind: "prop", name });
export const variable = (local: Local): Expr => ({ kind: "local", local });
export const member = (of: Expr, key: string): Expr => ({ kind: "member", key, args: [of] });
export const op = (name: string, ...args: Expr[]): Expr => ({ kind: "op", op: name, args });
export const markup = (text: string): Piece => ({ kind: "markup", text });
export const keysOf = (record: Expr): Expr =>
  op("call", member({ kind: "global", name: "Object" }, "keys"), record);
export const NOTHING = literal(undefined);
export const isNullish = (expr: Expr): boolean =>
  expr.kind === "literal" && (expr.value === null || expr.value === undefined);

/**
 * A reader throws this for a construct that the form can't represent. The enclosing statement becomes `unconverted`.
 */
export class Unconvertible extends Error {}

export function operands(expr: Expr): Expr[] {
  return "args" in expr ? expr.args : [];
}

export function within(expr: Expr): Expr[] {
  return [expr, ...operands(expr).flatMap(within)];
}

export function valuesOf(piece: Piece): Expr[] {
  if (piece.kind === "output" || piece.kind === "let") return [piece.value];
  if (piece.kind === "if") return [piece.test];
  if (piece.kind === "each") return [piece.list];
  if (piece.kind === "use") return Object.values(piece.args);
  return piece.kind === "unconverted" ? piece.uses : [];
}

export function bodiesOf(piece: Piece): Piece[][] {
  if (piece.kind === "if") return [piece.yes, piece.no];
  if (piece.kind === "each" || piece.kind === "unconverted") return [piece.body];
  if (piece.kind === "use") return Object.values(piece.slots);
  return piece.kind === "slot" ? [piece.fallback] : [];
}

export function mapValues<From, To>(
  record: Record<string, From>,
  change: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

export function mapBodies(piece: Piece, change: (body: Piece[]) => Piece[]): Piece {
  if (piece.kind === "if") return { ...piece, yes: change(piece.yes), no: change(piece.no) };
  if (piece.kind === "each" || piece.kind === "unconverted") return { ...piece, body: change(piece.body) };
  if (piece.kind === "use") return { ...piece, slots: mapValues(piece.slots, change) };
  return piece.kind === "slot" ? { ...piece, fallback: change(piece.fallback) } : piece;
}

/** Every piece at any depth, without entering parts. */
export function allPieces(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece) => [piece, ...bodiesOf(piece).flatMap(allPieces)]);
}

export function allExprs(pieces: Piece[]): Expr[] {
  return allPieces(pieces).flatMap(valuesOf).flatMap(within);
}

export function propsOf(pieces: Piece[]): string[] {
  return [...new Set(allExprs(pieces).flatMap((expr) => (expr.kind === "prop" ? [expr.name] : [])))];
}

export function slotsOf(pieces: Piece[]): string[] {
  return [...new Set(allPieces(pieces).flatMap((piece) => (piece.kind === "slot" ? [piece.name] : [])))];
}

/** A use of `part` that passes each prop that it reads, and fills only the slots that it has. */
export function usePart(
  part: Part,
  argument: (name: string) => Expr,
  given: Record<string, Piece[]> = {},
): Piece {
  const args = Object.fromEntries(propsOf(part.pieces).map((name) => [name, argument(name)]));
  const slots = Object.entries(given).filter(([name]) => slotsOf(part.pieces).includes(name));
  return { kind: "use", part, args, slots: Object.fromEntries(slots) };
}

export function singular(list: Expr): string {
  const name = list.kind === "prop" ? list.name : list.kind === "member" ? list.key : "";
  return /[^su]s$/.test(name) ? name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|s$/, "") : "item";
}
