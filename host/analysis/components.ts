import type { Props } from "../../scaffolds/runtime/template.js";

/** React Email's components that hand their children, and the attributes below, to an element unread. */
const TRANSPARENT = new Set(
  "Body Button CodeInline Column Container Head Heading Hr Html Img Link Row Section Tailwind Text".split(
    " ",
  ),
);

/** These read their children or other props: a value can't be swapped in after they have run. */
const COMPUTING = new Set(["CodeBlock", "Font", "Markdown", "Preview"]);

/** React treats the children of these elements in ways of its own. */
const SPECIAL_TAG = /^(pre|listing|textarea|style|script|title|option|select)$|-/;

export function isComponentName(name: string): boolean {
  return TRANSPARENT.has(name) || COMPUTING.has(name);
}

/** What an element's type stands for. A `name` is a tag, one of React Email's components, or `Fragment`. */
export type Kind =
  | { is: "known"; name: string }
  | { is: "function"; render: (props: Props) => unknown; memo: boolean }
  | { is: "unproven"; what: string };

export interface Element {
  type: unknown;
  props: Props;
}

const ELEMENTS: unknown[] = [Symbol.for("react.element"), Symbol.for("react.transitional.element")];
export const FRAGMENT = Symbol.for("react.fragment");

export function isElement(value: object): value is Element {
  return "$$typeof" in value && ELEMENTS.includes(value.$$typeof);
}

export function kindOf(type: unknown, known: Map<unknown, string>): Kind {
  const name = typeof type === "string" ? type : type === FRAGMENT ? "Fragment" : known.get(type);
  if (name) return { is: "known", name };
  const {
    $$typeof,
    prototype,
    render,
    type: inner,
    [Symbol.for("react-email.element")]: marked,
  } = Object(type);
  if (marked) return { is: "unproven", what: "a component that Tailwind takes for an element" };
  if (prototype?.isReactComponent) return { is: "unproven", what: "a class component" };
  if (typeof type === "function") return { is: "function", render: (props) => type(props), memo: false };
  if ($$typeof === Symbol.for("react.forward_ref")) return { is: "function", render, memo: false };
  const wrapped = $$typeof === Symbol.for("react.memo") && !inner.defaultProps && kindOf(inner, known);
  if (wrapped && wrapped.is === "function") return { ...wrapped, memo: true };
  return { is: "unproven", what: "context, Suspense or a lazy component" };
}

/** Whether React prints this element's text children as they are, escaped. */
export function printsChildren(name: string, props: Props): boolean {
  if (name === "Heading")
    return props.as === undefined || (typeof props.as === "string" && !SPECIAL_TAG.test(props.as));
  if (name === "title") return typeof props.children === "string";
  return !COMPUTING.has(name) && !SPECIAL_TAG.test(name);
}

/** Whether this element hands on the props that it doesn't know as attributes. */
export function printsAttributes(name: string): boolean {
  return name !== "Tailwind" && name !== "Fragment" && !COMPUTING.has(name);
}
