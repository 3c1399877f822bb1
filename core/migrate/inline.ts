import { type Expr, type Local, mapBodies, mapValues, NOTHING, type Piece } from "../scanner/engines/form.js";

export type Use = Extract<Piece, { kind: "use" }>;

/** A deep copy, with fresh variables. Given `use`, it also substitutes that use's arguments and slots. */
export function copyOf(pieces: Piece[], use?: Use): Piece[] {
  const locals = new Map<Local, Local>();
  const declared = (local: Local): Local => {
    const fresh = { ...local };
    locals.set(local, fresh);
    return fresh;
  };
  const expr = (value: Expr, props: Use["args"] | undefined): Expr => {
    if (value.kind === "prop" && props) return expr(props[value.name] ?? NOTHING, undefined);
    if (value.kind === "local") return { ...value, local: locals.get(value.local) ?? value.local };
    const own = value.kind === "arrow" ? { ...value, params: value.params.map(declared) } : value;
    return "args" in own ? { ...own, args: own.args.map((arg) => expr(arg, props)) } : { ...own };
  };
  const copy = (value: Expr): Expr => expr(value, use?.args);
  const withValues = (piece: Piece): Piece => {
    if (piece.kind === "output") return { ...piece, value: copy(piece.value) };
    if (piece.kind === "let") return { ...piece, value: copy(piece.value), local: declared(piece.local) };
    if (piece.kind === "if") return { ...piece, test: copy(piece.test) };
    if (piece.kind === "each")
      return { ...piece, list: copy(piece.list), item: declared(piece.item), index: declared(piece.index) };
    if (piece.kind === "use") return { ...piece, args: mapValues(piece.args, copy) };
    return piece.kind === "unconverted" ? { ...piece, uses: piece.uses.map(copy) } : piece;
  };
  const all = (list: Piece[]): Piece[] =>
    list.flatMap((piece) => {
      if (piece.kind !== "slot" || !use) return [mapBodies(withValues(piece), all)];
      const given = use.slots[piece.name];
      return given ? copyOf(given) : all(piece.fallback);
    });
  return all(pieces);
}

/** Inlines one use of a part. */
export function inlined(pieces: Piece[], use: Use): Piece[] {
  return pieces.flatMap((piece) => {
    if (piece.kind === "use" && piece.args === use.args) return copyOf(use.part.pieces, piece);
    return [mapBodies(piece, (body) => inlined(body, use))];
  });
}

export function allInlined(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece) =>
    piece.kind === "use" ? allInlined(copyOf(piece.part.pieces, piece)) : [mapBodies(piece, allInlined)],
  );
}
