import { type Node, parseTree } from "jsonc-parser";
import { sameJson } from "../../../scaffolds/runtime/config/values.js";
import { type Data, isRecord, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { formatJson, type JsonStyle } from "./format-json.js";

interface Source {
  text: string;
  unit: string;
}

/** A member of the new object or list. `old` is the place that it had before. */
interface Member {
  value: unknown;
  key?: string;
  old: number | undefined;
}

const endOf = (node: Node): number => node.offset + node.length;

function indentAt(text: string, offset: number): string {
  const start = text.lastIndexOf("\n", offset) + 1;
  return /^[ \t]*/.exec(text.slice(start, offset))?.[0] ?? "";
}

/** Old keys keep their order; a new one goes after the key that it follows in `next`. */
function objectMembers(properties: Node[], next: Data): Member[] {
  const places = new Map<string, number>(properties.map((node, index) => [node.children?.[0]?.value, index]));
  const members: Member[] = [...places]
    .filter(([key]) => Object.hasOwn(next, key))
    .map(([key, old]) => ({ key, old, value: next[key] }));
  const keys = Object.keys(next);
  for (const [index, key] of keys.entries()) {
    if (places.has(key)) continue;
    const after = members.findIndex((member) => member.key === keys[index - 1]);
    members.splice(after + 1, 0, { key, old: undefined, value: next[key] });
  }
  return members;
}

/** Matches each item to the old one with the same id or value, or else to an unmatched old one at the same index. */
function listMembers(before: unknown[], next: unknown[]): Member[] {
  const identity = (item: unknown): string => JSON.stringify(readPath(item, "id") ?? item);
  const free = new Map<string, number[]>();
  for (const [index, item] of before.entries()) {
    const places = free.get(identity(item)) ?? [];
    places.push(index);
    free.set(identity(item), places);
  }
  const members = next.map((value) => ({ value, old: free.get(identity(value))?.shift() }));
  const leftovers = new Set([...free.values()].flat());
  return members.map(({ value, old }, index) => ({
    value,
    old: old ?? (leftovers.has(index) ? index : undefined),
  }));
}

function rewriteMembers(source: Source, node: Node, before: unknown, members: Member[]): string {
  const { text } = source;
  const children = node.children ?? [];
  const gaps = children.map((child, index) => {
    const previous = children[index - 1];
    return text.slice(previous ? endOf(previous) : node.offset + 1, child.offset);
  });
  const last = children.at(-1) ?? node;
  const opening = gaps[0] ?? "";
  const separator =
    gaps
      .slice(1)
      .at(-1)
      ?.replace(/\n\s*\n/, "\n") ?? `,${opening || " "}`;
  // A new step is written as its neighbour is: on one line, or on many.
  const oneLine = !text.slice(last.offset, endOf(last)).includes("\n");
  const flat = oneLine && (node.type === "array" || !separator.includes("\n"));
  const style: JsonStyle = { unit: flat ? "" : source.unit, indent: indentAt(text, last.offset) };
  const parts = members.map(({ key, old, value }, index) => {
    const gap = index === 0 ? opening : ((old ? gaps[old] : undefined) ?? separator);
    const child = old === undefined ? undefined : children[old];
    const label = key === undefined ? "" : `${JSON.stringify(key)}: `;
    if (!child) return gap + label + formatJson(value, style, label.length);
    const inner = child.type === "property" ? (child.children?.[1] ?? child) : child;
    const previous = Object.getOwnPropertyDescriptor(before, key ?? String(old))?.value;
    const unit = text.slice(node.offset, endOf(node)).includes("\n") ? source.unit : "";
    return gap + text.slice(child.offset, inner.offset) + rewrite({ text, unit }, inner, previous, value);
  });
  return text.charAt(node.offset) + parts.join("") + text.slice(endOf(last), endOf(node));
}

function rewrite(source: Source, node: Node, before: unknown, next: unknown): string {
  if (sameJson(before, next)) return source.text.slice(node.offset, endOf(node));
  const children = node.children ?? [];
  let members: Member[] = [];
  if (Array.isArray(before) && Array.isArray(next)) members = listMembers(before, next);
  if (isRecord(before) && isRecord(next)) members = objectMembers(children, next);
  if (children.length > 0 && members.length > 0) return rewriteMembers(source, node, before, members);
  const indent = indentAt(source.text, node.offset);
  const column = node.offset - source.text.lastIndexOf("\n", node.offset) - 1;
  return formatJson(next, { unit: source.unit, indent }, column - indent.length);
}

/** The text of `nextJson`, made from valid JSON `text` by changing only what differs. */
export function updateJsonText(text: string, nextJson: unknown): string {
  const root = parseTree(text);
  // The round trip drops `undefined`, as saving would.
  const next: unknown = JSON.parse(JSON.stringify(nextJson));
  if (!root) return `${formatJson(next, { unit: "  ", indent: "" })}\n`;
  const unit = /\n([ \t]+)\S/.exec(text)?.[1] ?? "  ";
  const rewritten = rewrite({ text, unit }, root, JSON.parse(text), next);
  return text.slice(0, root.offset) + rewritten + text.slice(endOf(root));
}
