// Between a stored document's content and the editor's.
import type { Node, Schema } from "@tiptap/pm/model";
import type { ContentNode } from "../../compose/document.js";
import { isName, isPath } from "../../compose/markup.js";

const HOLDERS = ["unknownBlock", "unknownInline", "unknownMark"];

const hold = (type: string, held: { type: string }): ContentNode => ({
  type,
  attrs: { json: JSON.stringify(held), label: held.type },
});

/** An attribute that the editor doesn't know would be dropped. */
const knowsAttrs = (known: object | undefined, attrs = {}): boolean =>
  Object.keys(attrs).every((name) => name in (known ?? {}));

const passes = (value: unknown, test: (text: string) => boolean): boolean =>
  typeof value === "string" && test(value);

/** The attributes that become a tag or code. */
function hasValidAttrs({ type, attrs }: Node): boolean {
  if (type.name === "heading") return [1, 2, 3, 4, 5, 6].includes(attrs.level);
  if (type.name === "variable") return passes(attrs.path, isPath) && typeof attrs.fallback === "string";
  if (type.name === "repeat") return passes(attrs.path, isPath) && passes(attrs.item, isName);
  return type.name !== "showIf" || passes(attrs.path, isPath);
}

function readNode(stored: ContentNode, schema: Schema, inline: boolean): Node {
  const type = schema.nodes[stored.type];
  try {
    if (!type || type.isInline !== inline || !knowsAttrs(type.spec.attrs, stored.attrs)) throw new Error();
    const marks = (stored.marks ?? []).map((mark) => {
      const known = schema.marks[mark.type];
      return schema.markFromJSON(
        known && knowsAttrs(known.spec.attrs, mark.attrs) ? mark : hold("unknownMark", mark),
      );
    });
    const content = stored.content?.map((child) => readNode(child, schema, type.inlineContent));
    const node = type.isText
      ? schema.text(stored.text ?? "", marks)
      : type.create(stored.attrs, content, marks);
    node.check();
    if (hasValidAttrs(node)) return node;
  } catch {
    // It is kept whole, below.
  }
  return schema.nodeFromJSON(hold(inline ? "unknownInline" : "unknownBlock", stored));
}

/** Whatever doesn't fit the schema goes into a holder, where the editor would drop it. */
export function readContent(content: ContentNode[], schema: Schema): Node {
  const blocks = content.map((stored) => {
    const node = readNode(stored, schema, false);
    return node.type.isInGroup("block") ? node : schema.nodeFromJSON(hold("unknownBlock", stored));
  });
  return schema.topNodeType.create(null, blocks.length > 0 ? blocks : schema.node("paragraph"));
}

const isBlankLine = (node: ContentNode | undefined): boolean => node?.type === "paragraph" && !node.content;
const release = <Held extends ContentNode>(held: Held): Held =>
  HOLDERS.includes(held.type) ? JSON.parse(String(held.attrs?.json)) : held;

function store(content: ContentNode[]): ContentNode[] {
  const kept = content.flatMap((node): ContentNode | ContentNode[] => {
    if (HOLDERS.includes(node.type)) return release(node);
    if (node.type === "globalContent" || String(node.attrs?.src).startsWith("blob:")) return [];
    const inside = node.content && { content: store(node.content) };
    return { ...node, ...inside, ...(node.marks && { marks: node.marks.map(release) }) };
  });
  // The editor keeps an empty line at each end for the cursor. One is left where a place has nothing else.
  while (kept.length > 1 && isBlankLine(kept.at(-1))) kept.pop();
  return kept.length > 0 ? kept : [{ type: "paragraph" }];
}

/** Without the theme, the pictures that are still on their way, and empty last lines. */
export const storedContent = (doc: Node): ContentNode[] => store(doc.content.toJSON());

/** The types in a document that no extension knows. */
export function unknownTypes(doc: Node): string[] {
  const found = new Set<string>();
  doc.descendants((node) => {
    for (const { type, attrs } of [node, ...node.marks]) {
      if (HOLDERS.includes(type.name)) found.add(JSON.parse(attrs.json).type);
    }
  });
  return [...found];
}
