import { allPieces, type Expr, type Part, type Piece } from "../scanner/engines/form.js";
import { flowOf } from "../templates/html/flow.js";
import { isBalanced, isDocument, sampleHtml } from "./balance.js";
import { copyOf, inlined, type Use } from "./inline.js";
import type { Body, Element, Node } from "./node.js";
import { tidySpaces } from "./spacing.js";
import { type BuildContext, NeedsText, treeOf } from "./tree.js";

/** One component: a template, or a part that templates share. */
export interface Unit {
  file: string;
  pieces: Piece[];
  body: Body;
}

export function usesOf(pieces: Piece[]): Use[] {
  return allPieces(pieces).filter((piece) => piece.kind === "use");
}

function block(tag: string, children: Node[]): Element {
  return { kind: "element", tag, attributes: [], children, isBlock: true, keepsSpaces: false };
}

/** Puts a fragment into the `html`, `head` and `body` that a mail client would give it. */
function asDocument(nodes: Node[]): Node[] {
  const start = nodes.findIndex(
    (node) =>
      node.kind !== "comment" && !(node.kind === "element" && /^(style|meta|title|link)$/.test(node.tag)),
  );
  const first = nodes[start];
  // For any other first node, the data decides whether it belongs to the head or the body.
  if (first?.kind !== "element" && first?.kind !== "text") return nodes;
  const [head, body] = [nodes.slice(0, start), nodes.slice(start)];
  if (first.kind === "element" && /^(t[rdh]|tbody|script)$/.test(first.tag)) return nodes;
  if (body.some((node) => node.kind === "element" && /^(meta|title|link)$/.test(node.tag))) return nodes;
  return [block("html", [...(head.length > 0 ? [block("head", head)] : []), block("body", body)])];
}

/** Builds the components of one run. A part that can't be a component is inlined. */
export class Units {
  readonly plain = new Set<Expr>();
  private readonly parts = new Map<Part, Unit | undefined>();

  of(part: Part): Unit {
    const unit = this.parts.get(part);
    if (!unit) throw new Error(`${part.name} isn't a component.`);
    return unit;
  }

  /** The parts that these pieces use, at any depth, in dependency order. */
  reached(pieces: Piece[], found = new Set<Part>()): Part[] {
    for (const { part } of usesOf(pieces)) {
      if (found.has(part)) continue;
      this.reached(this.of(part).pieces, found);
      found.add(part);
    }
    return [...found];
  }

  template(file: string, pieces: Piece[]): Unit {
    const html = sampleHtml(pieces);
    const unit = this.build(file, pieces, { flow: flowOf(html), plain: this.plain }, true);
    return isDocument(html) ? unit : { ...unit, body: { ...unit.body, nodes: asDocument(unit.body.nodes) } };
  }

  private isComponent({ part, slots }: Use, building: BuildContext): boolean {
    if (!this.parts.has(part)) {
      try {
        const isWhole =
          isBalanced(part.pieces) &&
          sampleHtml(part.pieces, { children: "x" })
            .replace(/<!doctype[^>]*>/i, "")
            .trim() !== "";
        this.parts.set(part, isWhole ? this.build(part.file, part.pieces, building, false) : undefined);
      } catch (error) {
        if (!(error instanceof NeedsText)) throw error;
        this.parts.set(part, undefined);
      }
    }
    return this.parts.get(part) !== undefined && Object.values(slots).every(isBalanced);
  }

  private build(file: string, given: Piece[], building: BuildContext, isWhole: boolean): Unit {
    let pieces = copyOf(given);
    for (;;) {
      try {
        const unfit = usesOf(pieces).find((use) => !this.isComponent(use, building));
        if (unfit) throw new NeedsText(unfit);
        const { lets, nodes } = treeOf(pieces, building);
        return {
          file,
          pieces,
          body: { lets, nodes: tidySpaces(nodes, [isWhole, isWhole], (part) => this.of(part).body.nodes) },
        };
      } catch (error) {
        if (!(error instanceof NeedsText) || !error.use) throw error;
        pieces = inlined(pieces, error.use);
      }
    }
  }
}
