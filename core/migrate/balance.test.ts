import { expect, test } from "vitest";
import { markup, prop } from "../scanner/engines/form.js";
import { flowOf } from "../templates/html/flow.js";
import { isBalanced, isDocument, tagBalance } from "./balance.js";
import { joinHeaderAndFooter } from "./layouts.js";
import { treeOf } from "./tree.js";

const when = (html) => ({ kind: "if", test: prop("x"), yes: [markup(html)], no: [] });
const use = (file, pieces, slots = {}) => ({
  kind: "use",
  part: { name: file, file, pieces },
  args: {},
  slots,
});
const tree = (pieces) => treeOf(pieces, { flow: flowOf(""), plain: new Set() }).nodes;

test.each([
  ["<table><tr><td>a</td></tr></table>", 0, 0, 3],
  ["<table><tr><td>", 3, 0, 3],
  ["</td></tr><tr>", 1, 2, 1],
  ["<DIV>a</div>", 0, 0, 1],
  ['<br><img src="a"><v:fill />', 0, 0, 0],
  ["<p>a", 0, 0, 1],
  ["<div><b>a</div>", 0, 0, 2],
  ['<a title="a > <b>">a</a>', 0, 0, 1],
  ["<!--[if mso]><table><![endif]-->", 0, 0, 0],
  ['<style>p::after { content: "</div>" }</style>', 0, 0, 0],
])("%s has %i open, %i stray, and the depth %i", (html, open, stray, depth) => {
  expect(tagBalance([markup(html)])).toEqual({ open, stray, depth });
});

test("a part is balanced together with what fills its slot", () => {
  const pieces = [markup("<td>"), { kind: "slot", name: "children", fallback: [] }];
  expect(isBalanced([use("cell", pieces)])).toBe(false);
  expect(isBalanced([use("cell", pieces, { children: [markup("a</td>")] })])).toBe(true);
});

test("only a real html, head or body tag makes a document", () => {
  expect(["<BODY>a", "<header>a</header>", "<!-- <html> -->", "a</body>"].map(isDocument)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("a header and a footer that balance each other become one layout", () => {
  const [header, footer] = [use("header", [markup("<div>")]), use("footer", [markup("</div>")])];
  const body = markup("<p>a</p>");
  expect(joinHeaderAndFooter([header, body, footer], { parts: new Map() })).toMatchObject([
    {
      part: { name: "layout", pieces: [{ text: "<div>" }, { kind: "slot" }, { text: "</div>" }] },
      slots: { children: [body] },
    },
  ]);
  const unbalanced = [header, markup("<table>"), footer];
  expect(joinHeaderAndFooter(unbalanced, { parts: new Map() })).toEqual(unbalanced);
});

test("a balanced condition stays a node, even between table rows", () => {
  expect(
    tree([markup("<table><tbody>"), when("<tr><td>a</td></tr>"), markup("</tbody></table>")]),
  ).toMatchObject([
    {
      tag: "table",
      children: [{ tag: "tbody", children: [{ kind: "if", yes: { nodes: [{ tag: "tr" }] } }] }],
    },
  ]);
});

test("a tag that one condition opens and another closes is raw HTML, and no more than that is", () => {
  expect(
    tree([markup("<p>a</p>"), when("<b>"), markup("b"), when("</b>"), markup("<p>c</p>")]),
  ).toMatchObject([
    { tag: "p" },
    { kind: "raw", pieces: [{ kind: "if" }, { text: "b" }, { kind: "if" }] },
    { tag: "p" },
  ]);
});
