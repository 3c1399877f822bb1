import Handlebars from "handlebars";
import {
  isPassed,
  MAX_PART_DEPTH,
  orMarked,
  partOf,
  type Reader,
  type Reading,
  type Source,
  type Spot,
  sourceOf,
} from "../engine.js";
import {
  type Expr,
  keysOf,
  markup,
  NOTHING,
  op,
  type Piece,
  prop,
  propsOf,
  singular,
  Unconvertible,
  usePart,
  variable,
} from "../form.js";
import {
  argumentsOf,
  type Context,
  expressionOf,
  hashOf,
  helperCall,
  is,
  type PartialNode,
  wordOf,
} from "./handlebars-nodes.js";
import { findPartial } from "./handlebars-partials.js";
import { renderHandlebars } from "./handlebars-render.js";
import { type Frame, fieldOf, NeedsCaller } from "./handlebars-scope.js";

type Block = hbs.AST.BlockStatement;
const PARTIAL_BLOCK = "@partial-block";

function enter(context: Context, program: hbs.AST.Program | undefined, params: Expr[]): Context {
  const blockParams = new Map(context.blockParams);
  for (const [at, name] of (program?.blockParams ?? []).entries()) {
    const value = params[at];
    if (value) blockParams.set(name, value);
  }
  return { ...context, blockParams, frames: [...context.frames, { value: params[0] }] };
}

/** `@key` is the only sign that a loop is over an object. A `@key` in a nested loop doesn't count. */
function readsKey(node: unknown): boolean {
  if (typeof node !== "object" || node === null) return false;
  if ("path" in node && wordOf(Object(node.path)) === "each") return false;
  return wordOf(node) === "@key" || Object.values(node).some(readsKey);
}

function loop(node: Block, subject: Expr, context: Context): Piece[] {
  const [itemName, indexName] = node.program?.blockParams ?? [];
  const isRecord = indexName === "key" || readsKey(node.program);
  const item = { name: isRecord ? "key" : (itemName ?? singular(subject)) };
  const index = { name: isRecord ? "index" : (indexName ?? "index") };
  const list = isRecord ? keysOf(subject) : subject;
  const params = isRecord
    ? [op("index", subject, variable(item)), variable(item)]
    : [variable(item), variable(index)];
  const loops = [...context.loops, { list, index, ...(isRecord ? { key: item } : {}) }];
  const body = program(node.program, { ...enter(context, node.program, params), loops });
  const each: Piece = { kind: "each", list, item, index, body };
  return node.inverse
    ? [{ kind: "if", test: op("filled", list), yes: [each], no: program(node.inverse, context) }]
    : [each];
}

/** `{{#name}}` acts as `if`, `each` or `with`, depending on its value. The value is unknown here, so guess from the name. */
function sectionKind(node: Block): string {
  const name = wordOf(node.path).split(".").at(-1) ?? "";
  const readsNothing = !node.program?.body.some(({ type }) => type !== "ContentStatement");
  if (readsNothing || /^(is|has|show|can|should|was)[A-Z_]/.test(name)) return "if";
  return /[^su]s$|list$/i.test(name) ? "each" : "with";
}

function block(node: Block, context: Context): Piece[] {
  const name = wordOf(node.path);
  const isSection = node.params.length === 0 && !node.hash && !context.reading.helper(name);
  const kind = isSection ? sectionKind(node) : name;
  const choose = (test: Expr, inner = context): Piece[] => [
    { kind: "if", test, yes: program(node.program, inner), no: program(node.inverse, context) },
  ];
  if (!/^(if|unless|each|with)$/.test(kind)) return choose(helperCall(node, context, ["test"]));
  const subject = expressionOf(node.params[0] ?? node.path, context);
  if (kind === "each") return loop(node, subject, context);
  if (kind === "with") return choose(op("filled", subject), enter(context, node.program, [subject]));
  return choose(kind === "if" ? op("filled", subject) : op("!", op("filled", subject)));
}

function inlinesOf(body: hbs.AST.Program | undefined, context: Context): Context["inlines"] {
  const decorators = (body?.body ?? []).filter((node) => is(node, "DecoratorBlock"));
  const { source, blockParams } = context;
  return new Map(
    decorators.map((node) => [
      wordOf(node.params[0]),
      (at) => program(node.program, { ...at, source, blockParams }),
    ]),
  );
}

function partial(node: PartialNode, context: Context): Piece[] {
  if (is(node.name, "SubExpression")) throw new Unconvertible("the partial is chosen at run time");
  if (context.depth > MAX_PART_DEPTH) throw new Unconvertible("partials include one another without end");
  const { source, reading } = context;
  const name = wordOf(node.name);
  const body = "program" in node ? node.program : undefined;
  const [given] = node.params;
  const own = context.frames.at(-1) ?? {};
  const base: Frame =
    given && !/^(this|\.)$/.test(wordOf(given)) ? { value: expressionOf(given, context) } : own;
  const frame = { ...base, hash: new Map([...(base.hash ?? []), ...hashOf(node, context)]) };
  const inner = { ...context, frames: [...context.frames.slice(0, -1), frame], depth: context.depth + 1 };

  const inline = context.inlines.get(name);
  if (inline) return inline(inner);
  const file = context.slots.has(name) ? undefined : findPartial(name, source.file, reading.root);
  if (!file) {
    // In a part, a partial block with no file is a slot with a default, unless its name suggests a layout.
    const isSlot =
      context.slots.has(name) ||
      (context.isolated && body && !node.hash && !/layout|wrapper|base/i.test(name));
    if (isSlot)
      return [
        { kind: "slot", name: name === PARTIAL_BLOCK ? "children" : name, fallback: program(body, inner) },
      ];

    throw new Unconvertible(`the partial ${name} wasn't found`);
  }

  const filling = inlinesOf(body, context);
  if (body)
    filling.set(PARTIAL_BLOCK, (at) => program(body, { ...context, frames: at.frames, depth: at.depth }));
  const inlines = new Map([...context.inlines, ...filling]);
  const included = sourceOf(file);
  const fills = [...inlines].filter(([slot]) => included.text.includes(slot));
  try {
    const part = partOf(reading, file, () =>
      readHandlebars(included, reading, new Set(fills.map(([slot]) => slot))),
    );
    const slots = fills.map(([slot, read]) => [slot === PARTIAL_BLOCK ? "children" : slot, read(inner)]);
    const argument = (field: string): Expr =>
      isPassed(reading.helper(field)) && !frame.hash.has(field) ? prop(field) : fieldOf(frame, field);
    return [usePart(part, argument, Object.fromEntries(slots))];
  } catch (error) {
    if (!(error instanceof NeedsCaller)) throw error;
    if (file === source.file) throw new Unconvertible(`${name} includes itself`);
    return program(Handlebars.parse(included.text), { ...inner, source: included, inlines });
  }
}

function statement(node: hbs.AST.Statement, context: Context): Piece[] {
  if (is(node, "ContentStatement")) return [markup(node.value)];
  if (is(node, "BlockStatement")) return block(node, context);
  if (is(node, "PartialStatement") || is(node, "PartialBlockStatement")) return partial(node, context);
  if (!is(node, "MustacheStatement") || wordOf(node.path) === "log") return [];
  const helper = context.reading.helper(wordOf(node.path));
  const isCall = helper !== undefined || node.params.length > 0 || node.hash;
  const value = isCall ? helperCall(node, context, ["text", "html"]) : expressionOf(node.path, context);
  return [
    { kind: "output", value, raw: !node.escaped || (typeof helper === "object" && helper.kind === "html") },
  ];
}

function spotOf(node: hbs.AST.Statement, context: Context): Spot {
  const { file, text } = context.source;
  const { line, column } = node.loc.start;
  const source =
    /^.*?\}\}+/s.exec(
      text
        .split("\n")
        .slice(line - 1)
        .join("\n")
        .slice(column),
    )?.[0] ?? "";
  const spot = { file, line, source };
  if (is(node, "MustacheStatement") || is(node, "PartialStatement"))
    return { ...spot, uses: argumentsOf(node, context) };
  if (is(node, "PartialBlockStatement"))
    return { ...spot, uses: argumentsOf(node, context), body: program(node.program, context) };
  if (!is(node, "BlockStatement")) return spot;
  const uses = argumentsOf(node, context);
  // Inside a helper that loops, names are fields of the item, not props.
  const repeats = /each|loop|repeat|times|^for|^with/i.test(wordOf(node.path));
  const body = program(node.program, repeats ? enter(context, node.program, [NOTHING]) : context);
  const other = program(node.inverse, context);
  return repeats
    ? { ...spot, uses: [...uses, ...propsOf(body).map(prop)] }
    : { ...spot, uses, body: [...body, ...other] };
}

function program(node: hbs.AST.Program | undefined, outer: Context): Piece[] {
  const context = { ...outer, inlines: new Map([...outer.inlines, ...inlinesOf(node, outer)]) };
  return (node?.body ?? []).flatMap((child) =>
    orMarked(
      () => statement(child, context),
      () => spotOf(child, context),
    ),
  );
}

/** Pass `slots` to read the source as a shared part, not as a template. */
function readHandlebars(source: Source, reading: Reading, slots?: Set<string>): Piece[] {
  const names = { frames: [{}], blockParams: new Map(), loops: [], isolated: slots !== undefined };
  const filled = new Set(slots ? [...slots, PARTIAL_BLOCK] : []);
  return program(Handlebars.parse(source.text), {
    ...names,
    source,
    reading,
    inlines: new Map(),
    slots: filled,
    depth: 0,
  });
}

export const reader: Reader = {
  read: async (source, reading) => readHandlebars(source, reading),
  render: renderHandlebars,
};
