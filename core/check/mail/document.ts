import { type DefaultTreeAdapterTypes as Html, parse } from "parse5";
import type { Props, RenderedEmail } from "../../../scaffolds/runtime/mail/template.js";
import type { RawFinding } from "../finding.js";

export interface Element {
  tag: string;
  attributes: Record<string, string | undefined>;
  style: Record<string, string | undefined>;
  parent: Element | undefined;
  /** Its own text, without that of the elements in it. */
  ownText: string;
  text: string;
  hidden: boolean;
}

export interface Mail extends RenderedEmail {
  elements: Element[];
  /** All that its `<style>` elements hold. */
  css: string;
  /** The text that a reader sees. */
  visibleText: string;
  /** Whether this text comes from a prop's value, so that it isn't the template's fault. */
  isFromProps(text: string): boolean;
}

export type MailRule = (mail: Mail) => RawFinding[];

function styleOf(text = ""): Element["style"] {
  const declarations = text.matchAll(/([\w-]+)\s*:\s*((?:\([^)]*\)|[^;])+)/g);
  return Object.fromEntries(
    [...declarations].map(([, name = "", value = ""]) => [
      name.toLowerCase(),
      value.replace("!important", "").trim(),
    ]),
  );
}

function textOf(node: Html.ChildNode): string {
  return "value" in node ? node.value : "childNodes" in node ? node.childNodes.map(textOf).join("") : "";
}

function* elementsOf(node: Html.ParentNode, parent?: Element): Generator<Element> {
  for (const child of node.childNodes) {
    if (!("tagName" in child)) continue;
    const attributes = Object.fromEntries(child.attrs.map(({ name, value }) => [name, value]));
    const style = styleOf(attributes.style);
    const element: Element = {
      tag: child.tagName,
      attributes,
      style,
      parent,
      ownText: child.childNodes
        .map((part) => ("value" in part ? part.value : ""))
        .join("")
        .trim(),
      get text() {
        return textOf(child).trim();
      },
      hidden:
        parent?.hidden || style.display === "none" || ["head", "style", "script"].includes(child.tagName),
    };
    yield element;
    yield* elementsOf(child, element);
  }
}

function stringsIn(value: unknown, depth = 0): string[] {
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || value === null || depth > 8) return [];
  return Object.values(value).flatMap((item) => stringsIn(item, depth + 1));
}

export function readMail(rendered: RenderedEmail, props: Props): Mail {
  const elements = [...elementsOf(parse(rendered.html))];
  const values = stringsIn(props);
  return {
    ...rendered,
    elements,
    css: elements.flatMap(({ tag, ownText }) => (tag === "style" ? ownText : [])).join("\n"),
    visibleText: elements.flatMap(({ hidden, ownText }) => (hidden || !ownText ? [] : ownText)).join(" "),
    isFromProps: (text) =>
      values.some(
        (value) =>
          value.includes(text) || (value.length > 3 && text.replace(/^mailto:/, "").startsWith(value)),
      ),
  };
}
