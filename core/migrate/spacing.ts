import { mapValues, type Part } from "../scanner/engines/form.js";
import { SPACES } from "../templates/html/flow.js";
import type { Body, Node } from "./node.js";

type TreeOf = (part: Part) => Node[];
/** Whether a block element's boundary comes directly before these nodes, and directly after them. */
type Edges = [boolean, boolean];

function showsNothing(node: Node): boolean {
  if (node.kind === "text") return !node.exact && node.text.replace(SPACES, "") === "";
  return (
    node.kind === "comment" || node.kind === "unconverted" || (node.kind === "raw" && node.isComment === true)
  );
}

/** Whether the next visible thing in this direction is a block boundary, in every branch. */
function meetsBlock(nodes: Node[], from: number, step: number, beyond: boolean, treeOf: TreeOf): boolean {
  const node = nodes[from + step];
  if (!node) return beyond;
  if (node.kind === "element") return node.isBlock;
  const bodies =
    node.kind === "if"
      ? [node.yes.nodes, node.no.nodes]
      : node.kind === "each"
        ? [node.body.nodes, []]
        : node.kind === "use"
          ? [treeOf(node.use.part)]
          : [];
  if (bodies.length === 0 && !showsNothing(node)) return false;
  const rest = meetsBlock(nodes, from + step, step, beyond, treeOf);
  return bodies.length === 0
    ? rest
    : bodies.every((body) => meetsBlock(body, step > 0 ? -1 : body.length, step, rest, treeOf));
}

/** Removes whitespace that has no visible effect, so that the JSX isn't full of `{" "}`. */
export function tidySpaces(nodes: Node[], [first, last]: Edges, treeOf: TreeOf, exact = false): Node[] {
  return nodes.flatMap((node, at): Node[] => {
    const edges = (): Edges => [
      meetsBlock(nodes, at, -1, first, treeOf),
      meetsBlock(nodes, at, 1, last, treeOf),
    ];
    const body = (inner: Body, around: Edges): Body => ({
      ...inner,
      nodes: tidySpaces(inner.nodes, around, treeOf, exact),
    });
    switch (node.kind) {
      case "text": {
        if (exact) return [{ ...node, exact }];
        const [before, after] = edges();
        const text = node.text
          .replace(SPACES, " ")
          .replace(/^ /, before ? "" : " ")
          .replace(/ $/, after ? "" : " ");
        return text ? [{ ...node, text }] : [];
      }
      case "element": {
        const children = /^(html|head)$/.test(node.tag)
          ? node.children.filter((child) => child.kind !== "text" || !showsNothing(child))
          : node.children;
        return [
          {
            ...node,
            children: tidySpaces(children, [node.isBlock, node.isBlock], treeOf, exact || node.keepsSpaces),
          },
        ];
      }
      case "if":
        return [{ ...node, yes: body(node.yes, edges()), no: body(node.no, edges()) }];
      case "each": {
        const [before, after] = edges();
        const round = node.body.nodes;
        const around: Edges = [
          before && meetsBlock(round, round.length, -1, before, treeOf),
          after && meetsBlock(round, -1, 1, after, treeOf),
        ];
        return [{ ...node, body: body(node.body, around) }];
      }
      case "use":
        return [{ ...node, slots: mapValues(node.slots, (slot) => body(slot, [false, false])) }];
      case "slot":
        return [{ ...node, fallback: body(node.fallback, edges()) }];
      default:
        return [node];
    }
  });
}
