import { markup, type Piece } from "../scanner/engines/form.js";
import { BOOLEAN_ATTRIBUTE } from "../templates/html/attributes.js";
import { SPACES } from "../templates/html/flow.js";
import { MARK } from "./marks.js";
import { type Attribute, fixedText } from "./node.js";
import { code, kindOfExpr, type PrintContext } from "./print-expr.js";
import { textCode } from "./print-text.js";
import { attributeType, isTypedStyle, reactName } from "./react-types.js";
import { keyText } from "./shape.js";

/** A shorter style reads better where it is used. */
const MIN_LENGTH = 50;
const NAMES: Record<string, string> = {
  a: "link",
  p: "text",
  td: "cell",
  th: "cell",
  tr: "row",
  li: "item",
  img: "image",
};

/** Gives a name to each style that one component would otherwise repeat. */
export class SharedStyles {
  private readonly styles: { tag: string; code: string; uses: number }[] = [];

  /** Takes a constant style, and returns a placeholder that `resolve` replaces. */
  place(tag: string, code: string): string {
    if (code.length < MIN_LENGTH) return code;
    const style = this.styles.find((each) => each.code === code) ?? { tag, code, uses: 0 };
    if (style.uses++ === 0) this.styles.push(style);
    return `\uFDD0${this.styles.indexOf(style)}\uFDD1`;
  }

  resolve(component: string, declare: (name: string, code: string) => string): string {
    const written = this.styles.map(({ tag, code, uses }) =>
      uses > 1
        ? declare(`${NAMES[tag] ?? tag}Style`, code.startsWith("{") ? `${code} as const` : code)
        : code,
    );
    return component.replace(MARK, (place, at: string) => written[Number(at)] ?? place);
  }
}

type Value = Extract<Attribute, { kind: "value" }>;

/** Whether React's types accept this style as an object. */
export function isStyleObject({ declarations }: Value): boolean {
  const names = new Set(declarations?.map(({ name }) => name));
  return (
    names.size === declarations?.length &&
    declarations.every(({ name, value }) => isTypedStyle(name, fixedText(value)))
  );
}

function styleCode(style: Value, printing: PrintContext): string {
  const { declarations, value } = style;
  if (declarations && isStyleObject(style)) {
    const key = (name: string): string => name.replace(/-./g, (part) => part.slice(1).toUpperCase());
    return `{${declarations.map((each) => `${key(each.name)}: ${textCode(each.value, false, printing)}`).join(", ")}}`;
  }
  const tidy = declarations?.flatMap((each, at) => [
    markup(`${at > 0 ? "; " : ""}${each.name}: `),
    ...each.value,
  ]);
  return `${printing.imported("markup", "css")}(${textCode(tidy ?? value, false, printing)})`;
}

function tidyClasses(value: Piece[]): Piece[] {
  const fixed = fixedText(value);
  if (fixed !== undefined) return [markup(fixed.replace(SPACES, " ").trim())];
  const [first, ...rest] = value;
  return first?.kind === "markup"
    ? [markup(first.text.trimStart()), ...rest].filter((piece) => fixedText([piece]) !== "")
    : value;
}

function valueCode(attribute: Value, printing: PrintContext): string {
  const { name, value } = attribute;
  if (name === "style") return styleCode(attribute, printing);
  const [only] = value.length === 1 ? value : [];
  if (only?.kind === "output" && only.omit) {
    const [kind, text] = [kindOfExpr(only.value, printing), code(only.value, printing)];
    if (kind === "text" && !printing.shapes.get(only.value)?.notes.has("nullable")) return text;
    if (printing.nullability.mayBeNullish(only.value)) return `${text} == null ? undefined : String(${text})`;
  }
  return BOOLEAN_ATTRIBUTE.test(name)
    ? "true"
    : textCode(name === "class" ? tidyClasses(value) : value, false, printing);
}

/** `name="text"` if JSX would read that text unchanged, or else `name={value}`. */
export function jsxAttribute(name: string, value: string): string {
  const text = /^\(?"((?:[^"\\]|\\")*)"\)?$/.exec(value)?.[1]?.replaceAll('\\"', '"');
  const quote = ['"', "'"].find((each) => !text?.includes(each));
  return text !== undefined && quote && !/&#?\w+;/.test(text)
    ? `${name}=${quote}${text}${quote}`
    : `${name}={${value}}`;
}

function entries(attributes: Attribute[], printing: PrintContext): string {
  const entry = (attribute: Attribute): string =>
    attribute.kind === "value"
      ? `${keyText(reactName(attribute.name))}: ${valueCode(attribute, printing)}`
      : `...(${code(attribute.test, printing)} ? ${entries(attribute.yes, printing)} : ${entries(attribute.no, printing)})`;
  return `{${attributes.map(entry).join(", ")}}`;
}

export function attributesCode(tag: string, attributes: Attribute[], printing: PrintContext): string {
  const untyped: Attribute[] = [];
  const typed = attributes.flatMap((attribute) => {
    if (attribute.kind === "value") {
      const [name, fixed] = [reactName(attribute.name), fixedText(attribute.value)];
      const type = name === "style" ? "string" : attributeType(tag, name, fixed);
      if (
        name === "style" ? attribute.declarations?.length === 0 : name === "className" && fixed?.trim() === ""
      )
        return [];
      if (name === "style" && fixed !== undefined)
        return [`style={${printing.styles.place(tag, styleCode(attribute, printing))}}`];
      if (type) return [jsxAttribute(name, type === "number" ? `${fixed}` : valueCode(attribute, printing))];
    }
    untyped.push(attribute);
    return [];
  });
  const spread =
    untyped.length > 0 ? [`{...${printing.imported("markup", "attrs")}(${entries(untyped, printing)})}`] : [];
  return [...spread, ...typed].join(" ");
}
