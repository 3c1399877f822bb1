// Infers a template's props from how the mail uses its variables.
import { PLACEHOLDER } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { MailDocument } from "./document.js";
import { isAddress, isPath, type Markup, variablesIn } from "./markup.js";

export interface Shape {
  /** A `flag` is used only in a show-if, and is never printed. */
  kind: "flag" | "text" | "object" | "list";
  required: boolean;
  /** Used as a URL, or as the start of one. */
  address: boolean;
  fields: Map<string, Shape>;
  item?: Shape;
}

/** The item variables of the enclosing repeats, by name. `conditional` is true inside a show-if within that repeat. */
type Scope = ReadonlyMap<string, { shape: Shape; conditional: boolean }>;

/** The key of the props in a scope. No variable can have this name. */
const PROPS = "";
const KIND_NAMES = { text: "text", object: "a group of fields", list: "a list" };

const emptyShape = (kind: Shape["kind"] = "flag"): Shape => ({
  kind,
  required: false,
  address: false,
  fields: new Map(),
});

function setKind(shape: Shape, kind: Shape["kind"], path: string): void {
  if (kind === "flag" || kind === shape.kind) return;
  if (shape.kind !== "flag") {
    const message = `"${path}" is used both as ${KIND_NAMES[shape.kind]} and as ${KIND_NAMES[kind]}.`;
    throw new EmailError("variable_clash", message, "Rename one of the two.");
  }
  shape.kind = kind;
}

function recordUse(scope: Scope, path: string, kind: Shape["kind"], needed: boolean): Shape {
  const keys = path.split(".");
  const start = scope.has(keys[0] ?? "") ? 1 : 0;
  const root = scope.get(start ? (keys[0] ?? "") : PROPS);
  let shape = root?.shape ?? emptyShape();
  for (const [index, key] of keys.entries()) {
    if (index < start) continue;
    setKind(shape, "object", keys.slice(0, index).join("."));
    const field = shape.fields.get(key) ?? emptyShape();
    shape.fields.set(key, field);
    field.required ||= needed && !root?.conditional;
    shape = field;
  }
  setKind(shape, kind, path);
  return shape;
}

function visit(markup: Markup[], scope: Scope): void {
  for (const node of markup) {
    if (typeof node === "string") continue;
    if (node.type === "variable") recordUse(scope, node.path, "text", !node.fallback);
    else if (node.type === "showIf") {
      recordUse(scope, node.path, "flag", false);
      visit(
        node.children,
        new Map([...scope].map(([name, { shape }]) => [name, { shape, conditional: true }])),
      );
    } else if (node.type === "repeat") {
      const list = recordUse(scope, node.path, "list", true);
      list.item ??= emptyShape();
      visit(node.children, new Map(scope).set(node.item, { shape: list.item, conditional: false }));
    } else {
      for (const name of node.filled) {
        const text = String(node.props[name]);
        for (const [index, { path, fallback }] of variablesIn(text).entries()) {
          const field = recordUse(scope, path, "text", !fallback);
          field.address ||= isAddress(name) && index === 0 && text.startsWith("{{");
        }
      }
      visit(node.children, scope);
    }
  }
}

/** A prop is required unless each use of it has a fallback or is inside a show-if. */
export function shapeOf(markup: Markup[], mail: Pick<MailDocument, "subject" | "previewText">): Shape {
  const props = emptyShape("object");
  const scope: Scope = new Map([[PROPS, { shape: props, conditional: false }]]);
  for (const [, path = ""] of mail.subject.matchAll(PLACEHOLDER)) {
    if (isPath(path)) recordUse(scope, path, "text", true);
  }
  visit([...variablesIn(mail.previewText), ...markup], scope);
  const unsubscribe = props.fields.get("unsubscribeUrl");
  if (unsubscribe) {
    // Only marketing mail gets one.
    setKind(unsubscribe, "text", "unsubscribeUrl");
    Object.assign(unsubscribe, { required: false, address: true });
  }
  return props;
}
