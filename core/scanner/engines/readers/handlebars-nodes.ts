import { isPassed, type Reading, type Source } from "../engine.js";
import { type Expr, literal, member, NOTHING, op, type Piece, prop, Unconvertible } from "../form.js";
import { type Names, NeedsCaller, resolvePath } from "./handlebars-scope.js";

export type Call = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;
export type PartialNode = hbs.AST.PartialStatement | hbs.AST.PartialBlockStatement;

interface Nodes {
  ContentStatement: hbs.AST.ContentStatement;
  MustacheStatement: hbs.AST.MustacheStatement;
  BlockStatement: hbs.AST.BlockStatement;
  DecoratorBlock: hbs.AST.BlockStatement;
  PartialStatement: hbs.AST.PartialStatement;
  PartialBlockStatement: hbs.AST.PartialBlockStatement;
  SubExpression: hbs.AST.SubExpression;
  PathExpression: hbs.AST.PathExpression;
}

export interface Context extends Names {
  source: Source;
  reading: Reading;
  /** Inline partials and `@partial-block`, each read where it is called. */
  inlines: Map<string, (at: Context) => Piece[]>;
  /** The names of the slots that this part's caller fills. */
  slots: Set<string>;
  depth: number;
}

export function is<Type extends keyof Nodes>(node: { type: string }, type: Type): node is Nodes[Type] {
  return node.type === type;
}

/** A name or a literal, as it was written. */
export function wordOf(node: object | undefined): string {
  return node && "original" in node ? String(node.original) : "";
}

export function hashOf({ hash }: Call | PartialNode, context: Context): Map<string, Expr> {
  return new Map((hash?.pairs ?? []).map(({ key, value }) => [key, expressionOf(value, context)]));
}

/** The app can bind a helper's `this` to the mail's data, but not to a loop's item or a partial's arguments. */
function checkThis(name: string, { frames, isolated }: Context): void {
  if (isolated) throw new NeedsCaller();
  const { value, hash } = frames.at(-1) ?? {};
  if (value || hash?.size)
    throw new Unconvertible(`the helper ${name} reads \`this\`, which here isn't the whole data`);
}

export function helperCall(node: Call, context: Context, kinds: string[]): Expr {
  const name = wordOf(node.path);
  const args = node.params.map((param) => expressionOf(param, context));
  const [subject = NOTHING, key = NOTHING] = args;
  if (name === "lookup") {
    return key.kind === "literal" && typeof key.value === "string"
      ? member(subject, key.value)
      : op("index", subject, key);
  }
  const helper = context.reading.helper(name) ?? "wasn't found in the app's code";
  if (typeof helper === "string") throw new Unconvertible(`the helper ${name} ${helper}`);

  if (!kinds.includes(helper.kind))
    throw new Unconvertible(`the helper ${name} does more than a function can`);
  const named = hashOf(node, context);
  const hash: Expr = { kind: "object", keys: [...named.keys()], args: [...named.values()] };
  const all: Expr[] = [...args, { kind: "object", keys: ["hash"], args: [hash] }];
  if (isPassed(helper)) {
    if (helper.readsThis) checkThis(name, context);
    return op("call", prop(name), ...(named.size > 0 || helper.readsHash ? all : args));
  }
  return op(
    "call",
    { kind: "helper", name },
    ...Array.from({ length: helper.parameters }, (_, at) => all[at] ?? NOTHING),
  );
}

export function expressionOf(node: hbs.AST.Expression, context: Context): Expr {
  if (is(node, "PathExpression")) return resolvePath(node, context);
  if (is(node, "SubExpression")) return helperCall(node, context, ["text"]);
  if (node.type === "NumberLiteral") return literal(Number(wordOf(node)));
  if (node.type === "BooleanLiteral") return literal(wordOf(node) === "true");
  return node.type === "StringLiteral" ? literal(wordOf(node)) : NOTHING;
}

/** The arguments of a call that can't be converted, so that the props it reads are still known. */
export function argumentsOf(node: Call | PartialNode, context: Context): Expr[] {
  return [...node.params, ...(node.hash?.pairs ?? []).map(({ value }) => value)].flatMap((param) => {
    if (is(param, "SubExpression")) return argumentsOf(param, context);
    try {
      return [expressionOf(param, context)];
    } catch {
      return [];
    }
  });
}
