import { type Expr, operands } from "../scanner/engines/form.js";
import { VOID } from "../templates/html/void.js";
import { type Body, type Element, fixedText, type Node } from "./node.js";
import { attributesCode, jsxAttribute } from "./print-attributes.js";
import { code, isPrintable, kindOfExpr, type PrintContext } from "./print-expr.js";
import { comment, returning, scoped, textCode, todo } from "./print-text.js";
import { componentFor } from "./react-email.js";
import { ELEMENTS } from "./react-types.js";
import { keyText } from "./shape.js";

const ENTITIES: Record<string, string> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  "{": '{"{"}',
  "}": '{"}"}',
  "\u00A0": "&nbsp;",
};

function jsxText(text: string): string {
  // Write invisible characters as entities. Also a leading `//` or `/*`, which a linter takes for a comment.
  return text.replace(
    /[<>{}]|&(?=#?\w)|(?! )[\p{Z}\p{Cf}\p{Cc}]|\u034F|(?<=^ ?)\/(?=[/*])/gu,
    (character) => ENTITIES[character] ?? `&#${character.codePointAt(0)};`,
  );
}

/** The key of a part's prop or slot. React keeps `key` and `ref` for itself. */
export function partKey(name: string): string {
  return /^(key|ref)$/.test(name) ? `${name}Value` : name;
}

/** Whether `test && <X />` shows nothing when the test fails. A zero would be printed. */
function failsSilently(test: Expr, printing: PrintContext): boolean {
  if (test.kind === "op" && /^(&&|\|\||filled)$/.test(test.op))
    return operands(test).every((operand) => failsSilently(operand, printing));
  return !/^(number|either|other)$/.test(kindOfExpr(test, printing));
}

function element(node: Element, printing: PrintContext, key: string): string {
  const component = componentFor(node);
  const { tag, attributes, children, text } = component?.element ?? node;
  const isKnown = ELEMENTS.has(tag);
  const name = component
    ? printing.imported("components", component.name)
    : isKnown
      ? tag
      : printing.imported("markup", "Tag");
  const start = `<${name} ${key} ${isKnown ? "" : jsxAttribute("is", JSON.stringify(tag))} ${attributesCode(tag, attributes, printing)}`;
  if (!text?.length)
    return children.length === 0 || VOID.test(tag)
      ? `${start} />`
      : `${start}>${nodesCode(children, printing)}</${name}>`;
  const fixed = fixedText(text);
  // React 18 would escape the quotes and the `>` of a style sheet that is a child.
  if (tag === "style") {
    const sheet = textCode(text, true, printing);
    return `${start} dangerouslySetInnerHTML={{ __html: ${fixed === undefined ? sheet : printing.constant("styles", sheet)} }} />`;
  }
  return `${start}>${fixed === undefined ? `{${textCode(text, false, printing)}}` : jsxText(fixed.replace(/\s+/g, " "))}</${name}>`;
}

function use(
  { use: { part, args }, slots }: Extract<Node, { kind: "use" }>,
  printing: PrintContext,
  key: string,
): string {
  const name = printing.imported(part, part.name);
  const { children, ...named } = slots;
  const given = [
    ...Object.entries(args).flatMap(([prop, value]) =>
      value.kind === "literal" && value.value === undefined
        ? []
        : [[partKey(prop), code(value, printing)] as const],
    ),
    ...Object.entries(named).map(([slot, body]) => [partKey(slot), bodyCode(body, printing)] as const),
  ];
  const start = `<${name} ${key} ${given.map(([prop, value]) => (/^[A-Za-z_$][\w$-]*$/.test(prop) ? jsxAttribute(prop, value) : `{...{${keyText(prop)}: ${value}}}`)).join(" ")}`;
  if (!children) return `${start} />`;
  return `${start}>${children.nodes.length === 0 ? "{null}" : nodesCode(children.nodes, printing)}</${name}>`;
}

/** Undefined for text and comments, which can only be JSX children. */
function expression(node: Node, printing: PrintContext, key = ""): string | undefined {
  switch (node.kind) {
    case "element":
      return element(node, printing, key);
    case "use":
      return use(node, printing, key);
    case "raw":
      return `<${printing.imported("markup", "RawHtml")} ${key} ${jsxAttribute("html", textCode(node.pieces, true, printing))} />`;
    case "output":
      return isPrintable(node.value, printing)
        ? code(node.value, printing)
        : `${printing.imported("markup", "toText")}(${code(node.value, printing)})`;
    case "slot": {
      const name = printing.names.use(node.name);
      return node.fallback.nodes.length > 0
        ? `${name} === undefined ? ${bodyCode(node.fallback, printing)} : ${name}`
        : name;
    }
    case "if": {
      const [test, yes] = [code(node.test, printing), bodyCode(node.yes, printing)];
      const isShort = node.no.nodes.length === 0 && failsSilently(node.test, printing);
      return isShort ? `${test} && ${yes}` : `${test} ? ${yes} : ${bodyCode(node.no, printing)}`;
    }
    case "each": {
      const { names, nullability } = printing;
      const body = returning(
        singleExpression(node.body.nodes, printing, `key={${names.use(node.index)}}`),
        node.body.lets,
        printing,
      );
      return `${code(node.list, printing)}${nullability.mayBeNullish(node.list) ? "?" : ""}.map(${names.parameters([node.item, node.index])} => ${body})`;
    }
    default:
      return undefined;
  }
}

const isTag = ({ kind }: Node): boolean => kind === "element" || kind === "use" || kind === "raw";

function nodesCode(nodes: Node[], printing: PrintContext): string {
  const one = (node: Node): string => {
    if (node.kind === "text") return node.exact ? `{${JSON.stringify(node.text)}}` : jsxText(node.text);
    if (node.kind === "comment") return node.text.trim() ? `{${comment(node.text)}}` : "";
    if (node.kind === "unconverted") return `{${todo(node, printing)}}`;
    return isTag(node) ? `${expression(node, printing)}` : `{${expression(node, printing)}}`;
  };
  return nodes.map(one).join("");
}

/** One expression for any number of nodes. */
export function singleExpression(nodes: Node[], printing: PrintContext, key = ""): string {
  const [only] = nodes.length === 1 ? nodes : [];
  if (nodes.length === 0) return "null";
  if (only?.kind === "text") return JSON.stringify(only.text);
  const alone = only && (isTag(only) || !key) ? expression(only, printing, key) : undefined;
  if (alone) return alone;
  const name = key ? printing.imported("react", "Fragment") : "";
  return `<${name} ${key}>${nodesCode(nodes, printing)}</${name}>`;
}

function bodyCode({ nodes, lets }: Body, printing: PrintContext): string {
  return scoped(singleExpression(nodes, printing), lets, printing);
}
