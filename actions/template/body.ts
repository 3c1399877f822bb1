import { type JsxElement, Node, type SourceFile, SyntaxKind } from "ts-morph";
import { type Blocks, part } from "./blocks.js";
import { bare, type Edit, edit, tagOf, usesOf } from "./syntax.js";

/** The `<BaseLayout>` that a kind returns. */
export function bodyOf(source: SourceFile): JsxElement {
  return source.getFirstDescendantByKindOrThrow(SyntaxKind.JsxElement);
}

function blocksIn(element: JsxElement): Node[] {
  return element.getJsxChildren().filter((child) => !Node.isJsxText(child));
}

/** The paragraph, row or button that holds `node`. */
export function blockAround(node: Node): Node {
  const parent = node.getParentOrThrow();
  return ["BaseLayout", "Section"].includes(tagOf(parent) ?? "") ? node : blockAround(parent);
}

/** What a test of a prop comes to, once the prop is known to be always there, or never. */
function decide(use: Node, present: boolean): Edit | undefined {
  const parent = use.getParentOrThrow();
  if (Node.isParenthesizedExpression(parent)) return [parent, use.getText()];
  if (Node.isConditionalExpression(parent) && parent.getCondition() === use) {
    return [parent, (present ? parent.getWhenTrue() : parent.getWhenFalse()).getText()];
  }
  if (!Node.isBinaryExpression(parent)) return undefined;
  const other = parent.getLeft() === use ? parent.getRight() : parent.getLeft();
  if (parent.getOperatorToken().getText() === "||") return [parent, (present ? use : other).getText()];
  return present ? [parent, bare(other).getText()] : undefined;
}

function rewriteUses(source: SourceFile, name: string, rewrite: (use: Node) => Edit | undefined): void {
  for (;;) {
    const next = usesOf(bodyOf(source), name).map(rewrite).find(Boolean);
    if (!next) return;
    edit(source, [next]);
  }
}

/** Takes away the tests of a prop that is now required. */
export function assumeProp(source: SourceFile, name: string): void {
  rewriteUses(source, name, (use) => decide(use, true));
}

/** Takes a prop out of the copy: `standIn` takes its place, or else the block that shows it goes. */
export function dropProp(
  source: SourceFile,
  name: string,
  standIn: string | undefined,
  previewText: string,
): void {
  rewriteUses(source, name, (use) => {
    const attribute = use.getFirstAncestorByKind(SyntaxKind.JsxAttribute);
    if (attribute?.getNameNode().getText() === "previewText")
      return [attribute, `previewText={${JSON.stringify(previewText)}}`];
    return standIn ? [use, JSON.stringify(standIn)] : (decide(use, false) ?? [blockAround(use), ""]);
  });
  const sections = bodyOf(source)
    .getDescendantsOfKind(SyntaxKind.JsxElement)
    .filter((element) => tagOf(element) === "Section");
  const empty = sections.filter((section) => blocksIn(section).every((block) => tagOf(block) === "Heading"));
  edit(
    source,
    empty.map((section) => [blockAround(section), ""]),
  );
}

export function setHeading(source: SourceFile, code: string): void {
  const heading = blocksIn(bodyOf(source)).find((block) => tagOf(block) === "Heading");
  if (Node.isJsxElement(heading))
    edit(source, [[heading, `${heading.getOpeningElement().getText()}{${code}}</Heading>`]]);
}

export function hasButton(source: SourceFile): boolean {
  return usesOf(bodyOf(source), "Button").length > 0;
}

/** Puts prose and details before the kind's own details and button, and links after them. */
export function insertBlocks(source: SourceFile, { prose, rows, lists, links }: Blocks): void {
  const insertBefore = (pattern: RegExp, added: string[]): void => {
    const blocks = blocksIn(bodyOf(source));
    const anchor = blocks.find((block) => pattern.test(block.getText())) ?? blocks.at(-1);
    if (anchor && added.length > 0) edit(source, [[anchor, [...added, anchor.getText()].join("\n")]]);
  };
  const own = blocksIn(bodyOf(source)).find(
    (block) => tagOf(block) === "Section" && !block.getText().includes("<Heading"),
  );
  const lastRow = Node.isJsxElement(own) ? blocksIn(own).at(-1) : undefined;
  if (lastRow) edit(source, [[lastRow, [lastRow.getText(), ...rows].join("\n")]]);
  const details = lastRow || rows.length === 0 ? [] : [part("details", { children: rows.join("\n") })];
  insertBefore(/<Section|<Button|styles\.note/, [...prose, ...details]);
  insertBefore(/<Button|styles\.note/, lists);
  insertBefore(/styles\.note/, links);
}
