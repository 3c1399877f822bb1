import { markup } from "../scanner/engines/form.js";
import { familyOf } from "../templates/html/css.js";
import { attributeOf, type Element, fixedAttribute, type Node } from "./node.js";
import { isStyleObject } from "./print-attributes.js";

/**
 * Returns the element without what the React Email component adds itself. Undefined if the component would change the
 * output.
 */
type Rule = (element: Element) => Element | undefined;

const SECTION = {
  align: "center",
  width: "100%",
  border: "0",
  cellpadding: "0",
  cellspacing: "0",
  role: "presentation",
};

/** Whether the element's style overrides each of the component's defaults without changing the cascade order. */
function overrides(element: Element, defaults: string[]): boolean {
  const style = attributeOf(element, "style");
  if (!style || !isStyleObject(style)) return false;
  return defaults.every(
    (property) =>
      style.declarations?.find(
        ({ name }) =>
          familyOf(name) === familyOf(property) && (name.startsWith(property) || /^border/.test(name)),
      )?.name === property,
  );
}

function onlyChild(element: Element | undefined, tag: string): Element | undefined {
  const [child, ...others] = element?.children ?? [];
  return child?.kind === "element" &&
    child.tag === tag &&
    child.attributes.length === 0 &&
    others.length === 0
    ? child
    : undefined;
}

function without(element: Element, defaults: Record<string, string>): Element {
  const isDefault = (name: string): boolean =>
    Object.hasOwn(defaults, name) && fixedAttribute(element, name) === defaults[name];
  return {
    ...element,
    attributes: element.attributes.filter(
      (attribute) => attribute.kind === "if" || !isDefault(attribute.name),
    ),
  };
}

function isMeta(node: Node, attributes: Record<string, string>): boolean {
  const wanted = Object.entries(attributes);
  if (node.kind !== "element" || node.tag !== "meta" || node.attributes.length !== wanted.length)
    return false;
  return wanted.every(([name, value]) => fixedAttribute(node, name)?.toLowerCase() === value);
}

const head: Rule = (element) => {
  const own = [
    element.children.find((node) =>
      isMeta(node, { "http-equiv": "content-type", content: "text/html; charset=utf-8" }),
    ),
    element.children.find((node) => isMeta(node, { name: "x-apple-disable-message-reformatting" })),
  ];
  return own.every(Boolean)
    ? { ...element, children: element.children.filter((node) => !own.includes(node)) }
    : undefined;
};

const section: Rule = (element) => {
  const cell = onlyChild(onlyChild(onlyChild(element, "tbody"), "tr"), "td");
  const style = attributeOf(element, "style");
  // `<Section>` moves padding to its cell.
  const keepsStyle =
    !style || (isStyleObject(style) && !style.declarations?.some(({ name }) => name.startsWith("padding")));
  const fits = cell && keepsStyle && Object.keys(SECTION).every((name) => attributeOf(element, name));
  return fits ? { ...without(element, SECTION), children: cell.children } : undefined;
};

const heading: Rule = (element) => {
  const style = attributeOf(element, "style");
  const level =
    element.tag === "h1" ? [] : [{ kind: "value" as const, name: "as", value: [markup(element.tag)] }];
  return !style || isStyleObject(style)
    ? { ...element, attributes: [...level, ...element.attributes] }
    : undefined;
};

const RULES: [name: string, tag: RegExp, rule: Rule][] = [
  [
    "Html",
    /^html$/,
    (element) =>
      attributeOf(element, "lang")
        ? element
        : { ...element, attributes: [{ kind: "value", name: "lang", value: [] }, ...element.attributes] },
  ],
  ["Head", /^head$/, head],
  ["Heading", /^h[1-6]$/, heading],
  ["Section", /^table$/, section],
  [
    "Link",
    /^a$/,
    (element) =>
      fixedAttribute(element, "target") && overrides(element, ["color", "text-decoration"])
        ? without(element, { target: "_blank" })
        : undefined,
  ],
  [
    "Img",
    /^img$/,
    (element) =>
      attributeOf(element, "alt") && overrides(element, ["display", "outline", "border", "text-decoration"])
        ? element
        : undefined,
  ],
];

export const COMPONENT_NAMES = RULES.map(([name]) => name);

/** The React Email component that renders exactly this element, if there is one. */
export function componentFor(element: Element): { name: string; element: Element } | undefined {
  if (element.attributes.some(({ kind }) => kind === "if")) return undefined;
  const [name = "", , rule] = RULES.find(([, tag]) => tag.test(element.tag)) ?? [];
  const given = rule?.(element);
  return given && { name, element: given };
}
