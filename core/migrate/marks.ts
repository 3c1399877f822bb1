import { bodiesOf, markup, type Piece } from "../scanner/engines/form.js";
import type { Let } from "./node.js";

/** A mark is its number between two Unicode noncharacters, which real text never contains. */
export const MARK = /\uFDD0(\d+)\uFDD1/g;

type Block = Extract<Piece, { kind: "if" | "each" }>;
export type Mark =
  | { role: "leaf"; piece: Piece }
  | { role: "open" | "else" | "close"; piece: Block }
  | { role: "raw"; pieces: Piece[] };

/** Thrown when a condition or a loop starts and ends in different HTML elements. */
export class Misnested extends Error {
  block: Piece | undefined;
  constructor(block: Piece | undefined) {
    super("A condition or a loop starts and ends in different parts of the HTML.");
    this.block = block;
  }
}

/** The variables that a block declares, including those in the slots that it passes to a part. */
export function letsOf(pieces: Piece[]): Let[] {
  return pieces.flatMap((piece) =>
    piece.kind === "let"
      ? [piece]
      : piece.kind === "unconverted" || piece.kind === "use"
        ? bodiesOf(piece).flatMap(letsOf)
        : [],
  );
}

/** Matches the open, else and close marks in a flat list, and turns each block into one item. */
export function nest<Item>(
  entries: ({ item: Item } | { mark: Mark & { piece: Block } })[],
  make: (block: Block, yes: Item[], no: Item[]) => Item,
): Item[] {
  const top: Item[] = [];
  const open: { block: Block; bodies: Item[][] }[] = [];
  const add = (item: Item): unknown => (open.at(-1)?.bodies.at(-1) ?? top).push(item);
  for (const entry of entries) {
    const inner = open.at(-1);
    if ("item" in entry) add(entry.item);
    else if (entry.mark.role === "open") open.push({ block: entry.mark.piece, bodies: [[]] });
    else if (inner?.block !== entry.mark.piece) throw new Misnested(inner?.block ?? entry.mark.piece);
    else if (entry.mark.role === "else") inner.bodies.push([]);
    else {
      open.pop();
      add(make(inner.block, inner.bodies[0] ?? [], inner.bodies[1] ?? []));
    }
  }
  if (open.length > 0) throw new Misnested(open[0]?.block);
  return top;
}

/** Serialises pieces as HTML with marks in place of the logic, for an HTML parser. Reads any range of it back. */
export class Marks {
  private readonly marks: Mark[] = [];

  add(mark: Mark): string {
    return `\uFDD0${this.marks.push(mark) - 1}\uFDD1`;
  }

  /** Takes one whole mark, as `add` gave it. */
  at(text: string): Mark | undefined {
    return /^\uFDD0\d+\uFDD1$/.test(text) ? this.marks[Number(text.slice(1, -1))] : undefined;
  }

  write(pieces: Piece[]): string {
    return pieces.map((piece) => this.writeOne(piece)).join("");
  }

  private writeOne(piece: Piece): string {
    if (piece.kind === "markup") return piece.text.replace(/[\uFDD0\uFDD1]/g, "");
    if (piece.kind === "let") return "";
    if (piece.kind === "unconverted")
      return this.add({ role: "leaf", piece: { ...piece, body: [] } }) + this.write(piece.body);
    if (piece.kind !== "if" && piece.kind !== "each") return this.add({ role: "leaf", piece });
    const body =
      piece.kind === "each"
        ? this.write(piece.body)
        : this.write(piece.yes) + this.add({ role: "else", piece }) + this.write(piece.no);
    return this.add({ role: "open", piece }) + body + this.add({ role: "close", piece });
  }

  split(text: string): string[] {
    return text.split(/(\uFDD0\d+\uFDD1)/).filter(Boolean);
  }

  read(text: string): Piece[] {
    const entries = this.split(text).flatMap((part): Parameters<typeof nest<Piece>>[0] => {
      const mark = this.at(part);
      if (!mark) return [{ item: markup(part) }];
      if (mark.role === "raw") return mark.pieces.map((item) => ({ item }));
      return [mark.role === "leaf" ? { item: mark.piece } : { mark }];
    });
    return nest(entries, (block, yes, no) =>
      block.kind === "each"
        ? { ...block, body: [...letsOf(block.body), ...yes] }
        : { ...block, yes: [...letsOf(block.yes), ...yes], no: [...letsOf(block.no), ...no] },
    );
  }
}
