import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";

/** Puts an item after the last item of a list or an object, in the layout that its items have. */
function appendTo(text: string, parent: Node, item: (indent: string) => string, step: string): string {
  const last = parent.children?.at(-1);
  const indentAt = (offset: number): string =>
    /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";
  const close = parent.offset + parent.length - 1;
  if (!last) {
    const outer = indentAt(parent.offset);
    return `${text.slice(0, parent.offset + 1)}\n${outer}${step}${item(outer + step)}\n${outer}${text.slice(close)}`;
  }
  const end = last.offset + last.length;
  const indent = indentAt(last.offset);
  const onOneLine = !text.slice(parent.offset, last.offset).includes("\n");
  const added = onOneLine ? ` ${item("").replace(/\n\s*/g, " ")}` : `\n${indent}${item(indent)}`;
  return `${text.slice(0, end)},${added}${text.slice(end)}`;
}

/** Adds to a top-level list, which is made if need be. Unlike `setJsonValue`, it lays out no neighbour afresh. */
export function appendJsonValue(text: string, key: string, value: unknown): string {
  const root = parseTree(text);
  if (!root) return text;
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const written = (json: unknown, indent: string): string =>
    JSON.stringify(json, null, step).replaceAll("\n", `\n${indent}`);
  const list = findNodeAtLocation(root, [key]);
  if (list) return appendTo(text, list, (indent) => written(value, indent), step);
  return appendTo(text, root, (indent) => `${JSON.stringify(key)}: ${written([value], indent)}`, step);
}
