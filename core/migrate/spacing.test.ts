import { expect, test } from "vitest";
import { markup, prop } from "../scanner/engines/form.js";
import { flowOf } from "../templates/html/flow.js";
import { tidySpaces } from "./spacing.js";
import { treeOf } from "./tree.js";

const piecesOf = (items) => items.map((item) => (typeof item === "string" ? markup(item) : item));
const NAME = { kind: "output", value: prop("name"), raw: false };
const when = (yes, no = []) => ({ kind: "if", test: prop("x"), yes: piecesOf(yes), no: piecesOf(no) });
const each = (...body) => ({ kind: "each", list: prop("xs"), item: {}, index: {}, body: piecesOf(body) });

function show(nodes) {
  const one = (node) => {
    if (node.kind === "element") return `<${node.tag}>${show(node.children)}</${node.tag}>`;
    if (node.kind === "if") return `[${show(node.yes.nodes)}|${show(node.no.nodes)}]`;
    if (node.kind === "each") return `(${show(node.body.nodes)})`;
    return node.kind === "text" ? node.text : "$";
  };
  return nodes.map(one).join("");
}

/** The tidied tree, with `$` for a value, `[yes|no]` for a condition and `(body)` for a loop. */
function tidied(items, edges = [true, true]) {
  const { nodes } = treeOf(piecesOf(items), { flow: flowOf(""), plain: new Set() });
  return show(tidySpaces(nodes, edges, () => []));
}

test.each([
  ["goes at a block's edges, and collapses inside", ["<p>\n  a \t b\n</p>\n<p> c</p>"], "<p>a b</p><p>c</p>"],
  ["stays between inline elements", ["<p><b>a</b>\n<i>b</i></p>"], "<p><b>a</b> <i>b</i></p>"],
  ["stays around a value", ["<p> Hi ", NAME, " ! </p>"], "<p>Hi $ !</p>"],
  ["stays as it is in <pre>", ["<pre>a\n  <b> b  </b></pre>"], "<pre>a\n  <b> b  </b></pre>"],
  ["stays beside an inline div", ['a <div style="display:inline-block">b</div> c'], "a <div>b</div> c"],
  ["isn't a non-breaking space", ["<p>&nbsp;a </p>"], "<p>\u00a0a</p>"],
  [
    "goes before a block in both branches",
    ["a ", when(["<p>b</p>"], ["<p>c</p>"]), " d"],
    "a[<p>b</p>|<p>c</p>]d",
  ],
  ["stays if one branch has no block", ["a ", when(["<p>b</p>"]), " d"], "a [<p>b</p>|] d"],
  ["goes between a loop's blocks", ["<ul> ", each(" <li>a</li> "), " </ul>"], "<ul>(<li>a</li>)</ul>"],
  ["stays between a loop's values", ["<p>", each(NAME, " "), "</p>"], "<p>($ )</p>"],
])("whitespace %s", (_, items, expected) => {
  expect(tidied(items)).toBe(expected);
});

test("a part keeps the whitespace at its ends, since it may be used inside a line", () => {
  expect(tidied(["\n a \n"], [false, false])).toBe(" a ");
});
