import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import type { Props } from "../../../scaffolds/runtime/mail/template.js";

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

/** The props and styles that a transparent component reads, where others are only handed on. */
const READ_PROPS: Record<string, RegExp> = { Heading: /^(as|m[xytrbl]?)$/ };
const READ_STYLES: Record<string, RegExp> = { Button: /^padding/, Text: /^margin$/ };

export function isComponentName(name: string): boolean {
  return TRANSPARENT.has(name) || COMPUTING.has(name);
}

type Render = (props: Props) => unknown;

/** What an element's type stands for. A `name` is a tag, one of React Email's components, or `Fragment`. */
export type Kind =
  | { is: "known"; name: string }
  | { is: "function"; render: Render; memo: boolean }
  | { is: "unproven"; what: string };

export interface Element {
  type: unknown;
  props: Props;
}

const ELEMENTS: unknown[] = [Symbol.for("react.element"), Symbol.for("react.transitional.element")];
const FRAGMENT = Symbol.for("react.fragment");

export function isElement(value: object): value is Element {
  return "$$typeof" in value && ELEMENTS.includes(value.$$typeof);
}

/** An object literal that is no element. */
export function isPlain(value: unknown): value is Props {
  return isRecord(value) && Object.getPrototypeOf(value) === Object.prototype && !("$$typeof" in value);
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
  // React, too, takes any other function for a component.
  if (typeof type === "function") return { is: "function", render: type as Render, memo: false };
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

/** Whether this component works with its children's text before React prints it. */
export const readsChildren = (name: string): boolean => COMPUTING.has(name);

/** Whether React wants one string, and no list or element, as this tag's children. */
export const takesOneString = (name: string): boolean => /^(style|script|title|textarea|option)$/.test(name);

/** Whether React moves this element out of the place where it stands, and may keep only one of its kind. */
export const isHoisted = (name: string): boolean =>
  /^(html|head|body|title|meta|link|Html|Head|Body)$/.test(name);

/** Whether this element hands the prop on unread, as an attribute. */
export function printsAttribute(name: string, key: string): boolean {
  return name !== "Tailwind" && name !== "Fragment" && !COMPUTING.has(name) && !READ_PROPS[name]?.test(key);
}

/** Whether an element that prints its `style` hands this property on unread. */
export const printsStyle = (name: string, property: string): boolean => !READ_STYLES[name]?.test(property);
