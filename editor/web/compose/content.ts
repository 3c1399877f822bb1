// Converts between a stored document's content and the editor's nodes.
import type { Node, Schema } from "@tiptap/pm/model";
import type { ContentNode } from "../../compose/document.js";
import { isName, isPath } from "../../compose/markup.js";

const WRAPPER_TYPES = ["unknownBlock", "unknownInline", "unknownMark"];

const wrap = (type: string, wrapped: { type: string }): ContentNode => ({
  type,
  attrs: { json: JSON.stringify(wrapped), label: wrapped.type },
});

/** The editor would drop an attribute that its schema doesn't have. */
const knowsAttrs = (known: object | undefined, attrs = {}): boolean =>
  Object.keys(attrs).every((name) => name in (known ?? {}));

const passes = (value: unknown, test: (text: string) => boolean): boolean =>
  typeof value === "string" && test(value);

/** Checks the attributes that are printed into the template as a tag or as code. */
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
        known && knowsAttrs(known.spec.attrs, mark.attrs) ? mark : wrap("unknownMark", mark),
      );
    });
    const content = stored.content?.map((child) => readNode(child, schema, type.inlineContent));
    const node = type.isText
      ? schema.text(stored.text ?? "", marks)
      : type.create(stored.attrs, content, marks);
    node.check();
    if (hasValidAttrs(node)) return node;
  } catch {
    // An invalid node is kept unchanged, in the wrapper below.
  }
  return schema.nodeFromJSON(wrap(inline ? "unknownInline" : "unknownBlock", stored));
}

/** The editor would drop content that doesn't fit its schema, so that content is wrapped in an `unknown…` node. */
export function readContent(content: ContentNode[], schema: Schema): Node {
  const blocks = content.map((stored) => {
    const node = readNode(stored, schema, false);
    return node.type.isInGroup("block") ? node : schema.nodeFromJSON(wrap("unknownBlock", stored));
  });
  return schema.topNodeType.create(null, blocks.length > 0 ? blocks : schema.node("paragraph"));
}

const isBlankLine = (node: ContentNode | undefined): boolean => node?.type === "paragraph" && !node.content;
const unwrap = <Wrapped extends ContentNode>(wrapped: Wrapped): Wrapped =>
  WRAPPER_TYPES.includes(wrapped.type) ? JSON.parse(String(wrapped.attrs?.json)) : wrapped;

function toStored(content: ContentNode[]): ContentNode[] {
  const kept = content.flatMap((node): ContentNode | ContentNode[] => {
    if (WRAPPER_TYPES.includes(node.type)) return unwrap(node);
    if (node.type === "globalContent" || String(node.attrs?.src).startsWith("blob:")) return [];
    const inside = node.content && { content: toStored(node.content) };
    return { ...node, ...inside, ...(node.marks && { marks: node.marks.map(unwrap) }) };
  });
  // Drops the empty last lines that the editor adds for the cursor. A parent with no other content keeps one.
  while (kept.length > 1 && isBlankLine(kept.at(-1))) kept.pop();
  return kept.length > 0 ? kept : [{ type: "paragraph" }];
}

/** The content to save: without the theme node, unfinished uploads and empty last lines. */
export const storedContent = (doc: Node): ContentNode[] => toStored(doc.content.toJSON());

/** The types in a document that no extension knows. */
export function unknownTypes(doc: Node): string[] {
  const found = new Set<string>();
  doc.descendants((node) => {
    for (const { type, attrs } of [node, ...node.marks]) {
      if (WRAPPER_TYPES.includes(type.name)) found.add(JSON.parse(attrs.json).type);
    }
  });
  return [...found];
}
