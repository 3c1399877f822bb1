import type { Node, ResolvedPos } from "@tiptap/pm/model";
import { isRecord, PLACEHOLDER } from "../../../../scaffolds/runtime/mail/data.js";
import { isPath, variablesIn } from "../../../compose/markup.js";
import { createStore } from "../../state/store.js";

/** The props that are known from outside the body: from the subject, and from the automations that send the mail. */
export const externalPaths = createStore<string[]>([]);

/** Each `{{path}}` in a value, and each field that a condition or a delay reads. */
export function pathsIn(value: unknown): string[] {
  if (typeof value === "string") return [...value.matchAll(PLACEHOLDER)].map(([, path = ""]) => path);
  if (Array.isArray(value)) return value.flatMap(pathsIn);
  if (!isRecord(value)) return [];
  const fields = [value.field, value.until].filter((field) => typeof field === "string");
  return [...fields, ...Object.values(value).flatMap(pathsIn)];
}

function usedBy({ attrs, marks }: Node): string[] {
  const addresses = [attrs.href, attrs.src, ...marks.map((mark) => mark.attrs.href)];
  const inAddresses = variablesIn(addresses.join(" ")).map(({ path }) => path);
  return typeof attrs.path === "string" ? [attrs.path, ...inAddresses] : inAddresses;
}

/** The variables available at a position, starting with the enclosing repeats' items. `lists` includes lists. */
export function knownPaths($pos: ResolvedPos, { lists = false } = {}): string[] {
  const used: string[] = [];
  const items = new Set<string>();
  const repeated = new Set<string>();
  $pos.doc.descendants((node) => {
    used.push(...usedBy(node));
    if (node.type.name !== "repeat") return;
    items.add(node.attrs.item);
    repeated.add(node.attrs.path);
  });
  const around = Array.from({ length: $pos.depth }, (_, up) => $pos.node($pos.depth - up));
  const ofItems = around.flatMap(({ type, attrs: { item } }) => {
    if (type.name !== "repeat") return [];
    const fields = used.filter((path) => path.split(".")[0] === item);
    return fields.length > 0 ? fields : [`${item}.name`, item];
  });
  const props = [...used, ...externalPaths.get(), "name", "unsubscribeUrl"];
  return [...new Set([...ofItems, ...props.filter((path) => !items.has(path.split(".")[0] ?? ""))])].filter(
    (path) => isPath(path) && (lists || !repeated.has(path)),
  );
}
