// Works out a template's props from how the mail uses its variables.
import { PLACEHOLDER } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { MailDocument } from "./document.js";
import { isAddress, isPath, type Markup, variablesIn } from "./markup.js";

export interface Shape {
  /** `flag` is a value that is only ever tested. */
  kind: "flag" | "text" | "object" | "list";
  required: boolean;
  /** Used as an address, or as the start of one. */
  address: boolean;
  fields: Map<string, Shape>;
  item?: Shape;
}

/** The items of the repeats around a place, by name. `conditional` says that a show-if lies in between. */
type Scope = ReadonlyMap<string, { shape: Shape; conditional: boolean }>;

/** No variable has this name, so it holds the props in a scope. */
const PROPS = "";
const WORDS = { text: "text", object: "a group of fields", list: "a list" };

const blank = (kind: Shape["kind"] = "flag"): Shape => ({
  kind,
  required: false,
  address: false,
  fields: new Map(),
});

function settle(shape: Shape, kind: Shape["kind"], path: string): void {
  if (kind === "flag" || kind === shape.kind) return;
  if (shape.kind !== "flag") {
    const message = `"${path}" is used both as ${WORDS[shape.kind]} and as ${WORDS[kind]}.`;
    throw new EmailError("variable_clash", message, "Rename one of the two.");
  }
  shape.kind = kind;
}

function use(scope: Scope, path: string, kind: Shape["kind"], needed: boolean): Shape {
  const keys = path.split(".");
  const start = scope.has(keys[0] ?? "") ? 1 : 0;
  const root = scope.get(start ? (keys[0] ?? "") : PROPS);
  let shape = root?.shape ?? blank();
  for (const [index, key] of keys.entries()) {
    if (index < start) continue;
    settle(shape, "object", keys.slice(0, index).join("."));
    const field = shape.fields.get(key) ?? blank();
    shape.fields.set(key, field);
    field.required ||= needed && !root?.conditional;
    shape = field;
  }
  settle(shape, kind, path);
  return shape;
}

function visit(markup: Markup[], scope: Scope): void {
  for (const node of markup) {
    if (typeof node === "string") continue;
    if (node.type === "variable") use(scope, node.path, "text", !node.fallback);
    else if (node.type === "showIf") {
      use(scope, node.path, "flag", false);
      visit(
        node.children,
        new Map([...scope].map(([name, { shape }]) => [name, { shape, conditional: true }])),
      );
    } else if (node.type === "repeat") {
      const list = use(scope, node.path, "list", true);
      list.item ??= blank();
      visit(node.children, new Map(scope).set(node.item, { shape: list.item, conditional: false }));
    } else {
      for (const name of node.filled) {
        const text = String(node.props[name]);
        for (const [index, { path, fallback }] of variablesIn(text).entries()) {
          const field = use(scope, path, "text", !fallback);
          field.address ||= isAddress(name) && index === 0 && text.startsWith("{{");
        }
      }
      visit(node.children, scope);
    }
  }
}

/** A prop is required unless each use of it has a fallback or lies inside a show-if. */
export function shapeOf(markup: Markup[], mail: Pick<MailDocument, "subject" | "previewText">): Shape {
  const props = blank("object");
  const scope: Scope = new Map([[PROPS, { shape: props, conditional: false }]]);
  for (const [, path = ""] of mail.subject.matchAll(PLACEHOLDER)) {
    if (isPath(path)) use(scope, path, "text", true);
  }
  visit([...variablesIn(mail.previewText), ...markup], scope);
  const unsubscribe = props.fields.get("unsubscribeUrl");
  if (unsubscribe) {
    // Only marketing mail gets one.
    settle(unsubscribe, "text", "unsubscribeUrl");
    Object.assign(unsubscribe, { required: false, address: true });
  }
  return props;
}
