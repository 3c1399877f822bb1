import type { Attribute, Node } from "pug-parser";
import { VOID } from "../../../templates/html/void.js";
import { type Expr, literal, markup, member, op, type Piece, Unconvertible } from "../form.js";
import { parseExpression, type Scope, toExpr } from "./script.js";

/** `"text" + value`, however long the chain. */
function isJoined(value: Expr): value is Extract<Expr, { kind: "op" }> {
  const isText = (part: Expr): boolean =>
    (part.kind === "literal" && typeof part.value === "string") || isJoined(part);
  return value.kind === "op" && value.op === "+" && value.args.length === 2 && value.args.some(isText);
}

function printed(value: Expr, raw: boolean): Piece[] {
  if (value.kind === "literal") {
    const text = String(value.value ?? "");
    return [markup((raw ? text : text.replaceAll("&", "&amp;")).replaceAll('"', "&quot;"))];
  }
  if (value.kind === "op" && value.op === "template") return value.args.flatMap((part) => printed(part, raw));
  if (isJoined(value)) return value.args.flatMap((part) => printed(part, raw));
  return [{ kind: "output", value, raw }];
}

function classes(value: Expr, raw: boolean): Piece[] {
  if (value.kind === "op" && value.op === "array") return value.args.flatMap((item) => classes(item, raw));
  if (value.kind === "object") {
    return value.args.map((test, at) => ({ kind: "if", test, yes: [markup(` ${value.keys[at]}`)], no: [] }));
  }
  const [test, name] = value.kind === "op" && value.op === "&&" ? value.args : [];
  if (test && name) return [{ kind: "if", test, yes: classes(name, raw), no: [] }];
  const isList = value.kind === "prop" && /classes$/i.test(value.name);
  return [markup(" "), ...printed(isList ? op("call", member(value, "join"), literal(" ")) : value, raw)];
}

function attribute(name: string, value: Expr, raw: boolean): Piece[] {
  if (value.kind === "literal" && typeof value.value !== "string" && typeof value.value !== "number") {
    return value.value ? [markup(` ${name}`)] : [];
  }
  const [test, whenTrue] = value.kind === "op" && value.op === "&&" ? value.args : [];
  if (test && whenTrue) return [{ kind: "if", test, yes: attribute(name, whenTrue, raw), no: [] }];
  const pieces =
    name === "style" && value.kind === "object"
      ? value.args.flatMap((part, at) => [markup(`${value.keys[at]}:`), ...printed(part, raw), markup(";")])
      : printed(value, raw);
  const omitting = pieces.map((piece) =>
    piece.kind === "output" && pieces.length === 1 ? { ...piece, omit: true } : piece,
  );
  return [markup(` ${name}="`), ...omitting, markup('"')];
}

export function tag(
  { name = "", attrs = [], attributeBlocks = [], selfClosing }: Node,
  scope: Scope,
  body: () => Piece[],
): Piece[] {
  if (attributeBlocks.length > 0) throw new Unconvertible("&attributes has no equivalent here");
  const valueOfAttribute = ({ val }: Attribute): Expr =>
    typeof val === "string" ? toExpr(parseExpression(val), scope) : literal(val);
  const names = attrs
    .filter((each) => each.name === "class")
    .flatMap((each) => classes(valueOfAttribute(each), !each.mustEscape));
  const others = attrs
    .filter((each) => each.name !== "class")
    .flatMap((each) => attribute(each.name, valueOfAttribute(each), !each.mustEscape));
  const start = [
    markup(`<${name}`),
    ...(names.length > 0 ? [markup(' class="'), ...names, markup('"')] : []),
    ...others,
  ];
  if (selfClosing || VOID.test(name)) return [...start, markup("/>")];
  return [...start, markup(">"), ...body(), markup(`</${name}>`)];
}
