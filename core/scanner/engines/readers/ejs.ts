import { dirname, extname, join, resolve } from "node:path";
import type { AnyNode, CallExpression, SwitchStatement } from "acorn";
import ejs from "ejs";
import { orMarked, partOf, type Reader, type Reading, type Source, sourceOf } from "../engine.js";
import { type Expr, markup, member, op, type Piece, prop, Unconvertible, usePart } from "../form.js";
import { loopOf } from "./ejs-loops.js";
import { declarations, parseScript, propsIn, type Scope, toExpr } from "./script.js";

interface Context {
  source: Source;
  reading: Reading;
  /** The JavaScript that EJS compiled the template to. */
  code: string;
}

/** Functions that ejs-mate and express-ejs-layouts add. */
const LAYOUT_FUNCTIONS = /^(layout|contentFor|defineContent|partial|block)$/;

function callOf(node: AnyNode | undefined, name: string): CallExpression | undefined {
  const call = node?.type === "AwaitExpression" ? node.argument : node;
  return call?.type === "CallExpression" && call.callee.type === "Identifier" && call.callee.name === name
    ? call
    : undefined;
}

function include(
  { arguments: [path, data] }: CallExpression,
  scope: Scope,
  { source, reading }: Context,
): Piece[] {
  if (path?.type !== "Literal" || typeof path.value !== "string") {
    throw new Unconvertible("the included file is chosen at run time");
  }
  const named = path.value.startsWith("/")
    ? join(reading.root, path.value)
    : resolve(dirname(source.file), path.value);
  const file = extname(named) ? named : `${named}.ejs`;
  const part = partOf(reading, file, () => readEjs(sourceOf(file), reading));
  const given = data && toExpr(data, scope);
  // An include sees its caller's data, but not its variables.
  const argument = (name: string): Expr =>
    given?.kind === "object"
      ? (given.args[given.keys.indexOf(name)] ?? prop(name))
      : given
        ? member(given, name)
        : prop(name);
  return [usePart(part, argument)];
}

function appended(node: AnyNode, scope: Scope, context: Context): Piece[] {
  if (node.type === "Literal") return [markup(String(node.value ?? ""))];
  const included = callOf(node, "include");
  if (included) return include(included, scope, context);
  const escaped = callOf(node, "escapeFn");
  const value = toExpr(escaped ? (escaped.arguments[0] ?? null) : node, scope);
  const callee = value.kind === "op" && value.op === "call" ? value.args[0] : undefined;
  if (callee?.kind === "prop" && LAYOUT_FUNCTIONS.test(callee.name)) {
    throw new Unconvertible(`${callee.name}() belongs to a layout package`);
  }
  return [{ kind: "output", value, raw: !escaped }];
}

function switchOf({ discriminant, cases }: SwitchStatement, scope: Scope, context: Context): Piece[] {
  const bodyFrom = (start: number): Piece[] => {
    const nodes = cases.slice(start).flatMap(({ consequent }) => consequent);
    const flat = nodes.flatMap((node): AnyNode[] => (node.type === "BlockStatement" ? node.body : [node]));
    const end = flat.findIndex(({ type }) => type === "BreakStatement");
    return block(end < 0 ? flat : flat.slice(0, end), new Map(scope), context);
  };
  const fallback = cases.findIndex(({ test }) => !test);
  return cases.reduceRight<Piece[]>(
    (no, { test }, at) =>
      test
        ? [
            {
              kind: "if",
              test: op("===", toExpr(discriminant, scope), toExpr(test, scope)),
              yes: bodyFrom(at),
              no,
            },
          ]
        : no,
    fallback < 0 ? [] : bodyFrom(fallback),
  );
}

function statement(node: AnyNode, scope: Scope, context: Context): Piece[] {
  if (node.type === "EmptyStatement") return [];
  if (node.type === "BlockStatement") return block(node.body, new Map(scope), context);
  if (node.type === "SwitchStatement") return switchOf(node, scope, context);
  if (node.type === "IfStatement") {
    const branch = (body?: AnyNode | null): Piece[] => block(body ? [body] : [], scope, context);
    return [
      {
        kind: "if",
        test: toExpr(node.test, scope),
        yes: branch(node.consequent),
        no: branch(node.alternate),
      },
    ];
  }
  if (node.type === "ExpressionStatement") {
    const { expression } = node;
    if (expression.type === "AssignmentExpression" && context.code.startsWith("__line", node.start))
      return [];
    const [value] = callOf(expression, "__append")?.arguments ?? [];
    if (value) return appended(value, scope, context);
  }
  const pieces =
    declarations(node, scope) ?? loopOf(node, scope, (body, inner) => block([body], inner, context));
  if (pieces) return pieces;
  if (node.type === "ExpressionStatement") toExpr(node.expression, scope);
  throw new Unconvertible("this kind of statement isn't converted");
}

/** EJS records only the line that a tag starts on, and a tag may hold many statements. */
function lineOf(node: AnyNode, { code, source }: Context): number {
  const tagLine = Number(/^\d+/.exec(code.slice(0, node.start).split("; __line = ").at(-1) ?? "")?.[0] ?? 1);
  const [start = ""] = code.slice(node.start, node.end).split("\n");
  const lines = source.text.split("\n").slice(tagLine - 1);
  return (
    tagLine +
    Math.max(
      0,
      lines.findIndex((line) => line.includes(start.trim())),
    )
  );
}

function block(nodes: AnyNode[], scope: Scope, context: Context): Piece[] {
  const { code, source } = context;
  return nodes.flatMap((node) =>
    orMarked(
      () => statement(node, scope, context),
      () => ({
        file: source.file,
        line: lineOf(node, context),
        source: code
          .slice(node.start, node.end)
          .replace(/\s*; __line = \d+/g, "")
          .replace(/^__append\((.*)\)\s*;?$/s, "$1"),
        uses: propsIn(node, scope),
      }),
    ),
  );
}

function readEjs(source: Source, reading: Reading): Piece[] {
  const template = new ejs.Template(source.text, { compileDebug: true });
  template.generateSource();
  return block(parseScript(template.source), new Map(), { source, reading, code: template.source });
}

export const reader: Reader = {
  read: async (source, reading) => readEjs(source, reading),
  render: async ({ file, text }, data, { root }) =>
    ejs.render(text, data, { filename: file, root, async: /\bawait\s+include\b/.test(text) }),
};
