import type { Props } from "../../../scaffolds/runtime/mail/template.js";
import { isUnsafeUrl } from "../../../scaffolds/runtime/mail/tidy-html.js";
import {
  type Element,
  isElement,
  printsAttribute,
  printsChildren,
} from "../../templates/analysis/components.js";
import { marker } from "../../templates/analysis/markers.js";
import { type OpenTemplate, Unproven } from "../../templates/analysis/open.js";

/** How a value reaches the mail. */
export type Hole = "text" | "link" | "preview";

/**
 * One row's elements, in two parts: `values` are the strings that are only printed, and `shape` is all the rest.
 * React only prints a value, so two rows of one shape give the same HTML apart from their values.
 */
interface Trace {
  shape: unknown[];
  values: string[];
}

const [ELEMENT, LIST, OBJECT, END] = [Symbol("element"), Symbol("list"), Symbol("object"), Symbol("end")];
const [TEXT, LINK, PREVIEW, CODE] = [Symbol("text"), Symbol("link"), Symbol("preview"), Symbol("code")];
const HOLES = new Map<unknown, Hole>([
  [TEXT, "text"],
  [LINK, "link"],
  [PREVIEW, "preview"],
]);

const MAX_DEPTH = 400;

/** Replaces one of the template's own components. It stays in the tree because Tailwind reads a component's classes. */
const Expanded = ({ result }: Props): unknown => result;

const isText = (value: unknown): boolean => typeof value === "string" || typeof value === "number";

export interface Tracer {
  /** Runs the template's own code for real, and stops at tags and React Email's components. */
  trace(props: Props): Trace;
  /** The elements of the row that was traced last, with a marker for each value. */
  rebuild(shape: unknown[]): { node: unknown; holes: Hole[] };
}

/** `images` is false where the renderer repeats an image's address in a hint for browsers. */
export function createTracer(open: OpenTemplate, { images }: { images: boolean }): Tracer {
  let shape: unknown[] = [];
  let values: string[] = [];
  let functions: unknown[] = [];
  let inTailwind = false;

  function hole(kind: symbol, value: string): void {
    shape.push(kind);
    values.push(value);
  }

  function attributeHole(name: string, key: string, value: string): symbol | undefined {
    if (key === "alt" || key === "title" || key === "aria-label") {
      return printsAttribute(name, key) && !/^(link|meta|style|script)$/.test(name) ? TEXT : undefined;
    }
    const isLink =
      key === "href"
        ? name === "a" || name === "Link" || name === "Button"
        : key === "src" && images && (name === "img" || name === "Img");
    // The renderer removes an unsafe address, so that one is part of the shape.
    return isLink && !isUnsafeUrl(value, key === "src") ? LINK : undefined;
  }

  function preview(children: unknown, depth: number): void {
    const parts = Array.isArray(children) ? children : typeof children === "string" ? [children] : [];
    const text = parts.every(isText) ? parts.join("") : "";
    if (text) hole(PREVIEW, text);
    else visit(children, false, depth);
  }

  function element({ type, props }: Element, printed: boolean, depth: number): void {
    const kind = open.kindOf(type);
    if (kind.is === "unproven") throw new Unproven(kind.what);
    if (kind.is === "function") {
      if (kind.memo && inTailwind) throw new Unproven("a memo component inside <Tailwind>");
      shape.push(ELEMENT, Expanded, "className");
      visit(inTailwind ? props.className : undefined, false, depth);
      shape.push("result");
      const { render } = kind;
      visit(render(props), printed, depth);
      shape.push(END);
      return;
    }
    const { name } = kind;
    const outer = inTailwind;
    inTailwind ||= name === "Tailwind";
    shape.push(ELEMENT, type);
    for (const key in props) {
      const value = props[key];
      shape.push(key);
      if (key === "children") {
        if (printed && name === "Preview") preview(value, depth);
        else visit(value, printed && printsChildren(name, props), depth);
        continue;
      }
      const place = printed && typeof value === "string" && value !== "" && attributeHole(name, key, value);
      if (place) hole(place, String(value));
      else visit(value, false, depth);
    }
    shape.push(END);
    inTailwind = outer;
  }

  function visit(value: unknown, printed: boolean, depth: number): void {
    if (printed && value !== "" && isText(value)) hole(TEXT, String(value));
    else if (typeof value === "function") {
      // A plugin written inside the component is new on each run. So compare its source text, as Tailwind does.
      shape.push(CODE, inTailwind ? String(value) : value);
      functions.push(value);
    } else if (typeof value !== "object" || value === null) shape.push(value);
    else if (depth > MAX_DEPTH) throw new Unproven(`more than ${MAX_DEPTH} levels of nesting`);
    else if (Array.isArray(value)) {
      shape.push(LIST);
      for (const item of value) visit(item, printed, depth + 1);
      shape.push(END);
    } else if (isElement(value)) element(value, printed, depth + 1);
    else if (Object.getPrototypeOf(value) === Object.prototype) {
      shape.push(OBJECT);
      for (const key in value) {
        const item = Reflect.get(value, key);
        shape.push(key);
        if (isText(item)) shape.push(item);
        else visit(item, false, depth + 1);
      }
      shape.push(END);
    } else
      throw new Unproven(
        value instanceof Promise ? "an async component" : "an object that is not plain data",
      );
  }

  function rebuild(tokens: unknown[]): { node: unknown; holes: Hole[] } {
    const holes: Hole[] = [];
    const pending = [...functions];
    let at = 0;
    const untilEnd = <Item>(read: () => Item): Item[] => {
      const items: Item[] = [];
      while (tokens[at] !== END) items.push(read());
      at++;
      return items;
    };
    const entries = (): Props => Object.fromEntries(untilEnd(() => [tokens[at++], next()]));
    function next(): unknown {
      const token = tokens[at++];
      const kind = HOLES.get(token);
      if (kind) return marker(holes.push(kind) - 1);
      if (token === ELEMENT) return open.element(tokens[at++], entries());
      if (token === LIST) return untilEnd(next);
      if (token === OBJECT) return entries();
      if (token !== CODE) return token;
      at++;
      return pending.shift();
    }
    return { node: next(), holes };
  }

  const type = open.template.module.default;
  const hasDefaults = "defaultProps" in type;
  return {
    rebuild,
    trace(props) {
      [shape, values, functions, inTailwind] = [[], [], [], false];
      // React doesn't pass `key` and `ref` to a component, and fills in its `defaultProps`.
      const plain = !hasDefaults && !("key" in props) && !("ref" in props);
      const root = plain ? { type, props: { ...props } } : open.element(type, props);
      open.trace(() => element(root, true, 0));
      return { shape, values };
    },
  };
}
