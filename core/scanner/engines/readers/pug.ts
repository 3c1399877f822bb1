import type { Node } from "pug-parser";
import { loadPackage, packageHome } from "../../../host/optional-packages.js";
import {
  MAX_PART_DEPTH,
  orMarked,
  partOf,
  type Reader,
  type Reading,
  type Source,
  type Spot,
} from "../engine.js";
import {
  type Expr,
  keysOf,
  literal,
  markup,
  member,
  NOTHING,
  op,
  type Piece,
  prop,
  slotsOf,
  Unconvertible,
  usePart,
  variable,
} from "../form.js";
import { code, propsReadBy } from "./pug-code.js";
import { type Defined, descendants, parsePug, reachable, targetOf } from "./pug-files.js";
import { tag } from "./pug-tag.js";
import { alias, declare, parseExpression, type Scope, toExpr } from "./script.js";

interface Context {
  source: Source;
  reading: Reading;
  scope: Scope;
  mixins: Map<string, Defined>;
  /** The blocks of the templates that extend this one, when it is read in place. Without them, a block is a slot. */
  overrides?: Defined[];
  depth: number;
}

const UNCONVERTED: Record<string, string> = {
  InterpolatedTag: "#{…} at the start of a line makes a tag of the value (text needs | before it), and that",
  While: "a while loop",
  Filter: "a filter",
};

const expression = (code: string | undefined, { scope }: Context): Expr =>
  toExpr(parseExpression(code ?? ""), scope);
const inner = (node: Node | null | undefined, context: Context): Piece[] =>
  nodes(node ? [node] : [], { ...context, scope: new Map(context.scope) });
const isolated = ({ reading, mixins, depth }: Context, source: Source): Context => ({
  source,
  reading,
  mixins,
  scope: new Map(),
  depth: depth + 1,
});
const visible =
  ({ scope }: Context) =>
  (name: string): Expr =>
    scope.get(name) ?? prop(name);

function loop(node: Node, context: Context): Piece[] {
  const subject = expression(node.obj, context);
  const scope = new Map(context.scope);
  // The name of the loop's second variable is the only sign that it is over an object.
  const isRecord = subject.kind === "object" || /^(k|key|name|label)$/.test(node.key ?? "");
  const list = isRecord ? keysOf(subject) : subject;
  const item = declare(scope, (isRecord ? node.key : node.val) ?? "");
  const index = node.key && !isRecord ? declare(scope, node.key) : { name: "index" };
  if (isRecord) scope.set(node.val ?? "", op("index", subject, variable(item)));
  const each: Piece = { kind: "each", list, item, index, body: inner(node.block, { ...context, scope }) };
  const test = op(">", member(list, "length"), literal(0));
  return node.alternate ? [{ kind: "if", test, yes: [each], no: inner(node.alternate, context) }] : [each];
}

function caseOf(node: Node, context: Context): Piece[] {
  const whens = (node.block?.nodes ?? []).filter(({ type }) => type === "When");
  const bodyFrom = (at: number): Piece[] => inner(whens.slice(at).find(({ block }) => block)?.block, context);
  const fallback = whens.findIndex(({ expr }) => expr === "default");
  return whens.reduceRight<Piece[]>(
    (no, { expr }, at) => {
      if (at === fallback) return no;
      return [
        {
          kind: "if",
          test: op("===", expression(node.expr, context), expression(expr, context)),
          yes: bodyFrom(at),
          no,
        },
      ];
    },
    fallback < 0 ? [] : bodyFrom(fallback),
  );
}

function call(node: Node, context: Context): Piece[] {
  const defined = context.mixins.get(node.name ?? "");
  if (!defined) throw new Unconvertible(`the mixin ${node.name} wasn't found`);
  if (node.attrs?.length) throw new Unconvertible("a mixin's attributes have no equivalent here");
  const signature = parseExpression(`(${defined.node.args ?? ""}) => 0`);
  const given = expression(`[${node.args ?? ""}]`, context);
  const values = given.kind === "op" ? given.args : [];
  const args: Scope = new Map();
  for (const [at, param] of (signature.type === "ArrowFunctionExpression"
    ? signature.params
    : []
  ).entries()) {
    if (param.type === "RestElement") alias(param.argument, op("array", ...values.slice(at)), args);
    else alias(param, values[at] ?? NOTHING, args);
  }
  const read = (): Piece[] => inner(defined.node.block, isolated(context, defined.source));
  const part = partOf(context.reading, defined.source.file, read, node.name);
  const slots: Record<string, Piece[]> = node.block ? { children: inner(node.block, context) } : {};
  const argument = (name: string): Expr =>
    args.get(name) ?? (name === "block" ? literal(Boolean(node.block)) : visible(context)(name));
  return [usePart(part, argument, slots)];
}

const slotName = ({ name = "" }: Node): string => (name === "content" ? "children" : `${name}Block`);

function namedBlock(node: Node, context: Context): Piece[] {
  const { overrides, source } = context;
  if (!overrides) return [{ kind: "slot", name: slotName(node), fallback: nodes(node.nodes ?? [], context) }];
  let blocks: Defined[] = [{ node, source }];
  for (const next of overrides.filter((other) => other.node.name === node.name)) {
    if (next.node.mode === "append") blocks.push(next);
    else if (next.node.mode === "prepend") blocks.unshift(next);
    else blocks = [next];
  }
  const others = overrides.filter((other) => other.node.name !== node.name);
  return blocks.flatMap((block) =>
    nodes(block.node.nodes ?? [], { ...context, source: block.source, overrides: others }),
  );
}

/** A layout is a component, unless a block adds to its default or sets variables for the rest of the layout. */
function extend(all: Node[], link: Node, context: Context): Piece[] {
  const { source, reading, overrides } = context;
  const layout = targetOf(link, source, reading.root);
  const blocks = all.filter(({ type }) => type === "NamedBlock");
  const setsVariables = (list: Node[]): boolean =>
    descendants(list).some(
      (block) =>
        block.type === "NamedBlock" &&
        block.nodes?.some((node) => node.type === "Code" && !node.buffer) &&
        !block.nodes.some(({ type }) => type === "Tag"),
    );
  if (
    !overrides?.length &&
    blocks.every(({ mode }) => mode === "replace") &&
    !setsVariables([...all, ...parsePug(layout)])
  ) {
    const part = partOf(reading, layout.file, () => file(isolated(context, layout)));
    if (blocks.every((block) => slotsOf(part.pieces).includes(slotName(block)))) {
      const filled = (block: Node): Piece[] =>
        overrides ? inner({ ...block, type: "Block" }, context) : namedBlock(block, context);
      return [
        usePart(
          part,
          visible(context),
          Object.fromEntries(blocks.map((block) => [slotName(block), filled(block)])),
        ),
      ];
    }
  }
  return file({
    ...context,
    source: layout,
    depth: context.depth + 1,
    overrides: [...blocks.map((node) => ({ node, source })), ...(overrides ?? [])],
  });
}

function include(node: Node, context: Context): Piece[] {
  const source = targetOf(node, context.source, context.reading.root);
  if (node.filters?.length) throw new Unconvertible("a filter isn't converted");
  const read = (): Piece[] =>
    node.type === "Include" ? file(isolated(context, source)) : [markup(source.text)];
  // Variables and blocks in an included file belong to the file that includes it.
  const shares = (other: Node): boolean =>
    other.type === "NamedBlock" || (other.type === "Code" && !other.buffer);
  if (node.type === "Include" && parsePug(source).some(shares))
    return file({ ...context, source, depth: context.depth + 1 });
  const part = partOf(context.reading, source.file, read);
  return part.pieces.length > 0 ? [usePart(part, visible(context))] : [];
}

function convert(node: Node, context: Context): Piece[] {
  switch (node.type) {
    case "Block":
      return nodes(node.nodes ?? [], context);
    case "Doctype":
      return [markup("<!DOCTYPE html>")];
    case "Text":
      return [markup(node.val ?? "")];
    case "Tag":
      return tag(node, context.scope, () => nodes(node.block?.nodes ?? [], context));
    case "Comment":
    case "BlockComment":
      return node.buffer ? [markup(`<!--${node.val}`), ...inner(node.block, context), markup("-->")] : [];
    case "Code":
      return code(node, context.scope);
    case "Conditional":
      return [
        {
          kind: "if",
          test: expression(node.test, context),
          yes: inner(node.consequent, context),
          no: inner(node.alternate, context),
        },
      ];
    case "Each":
    case "EachOf":
      return loop(node, context);
    case "Case":
      return caseOf(node, context);
    case "Mixin":
      return node.call ? call(node, context) : [];
    case "MixinBlock":
      return [{ kind: "slot", name: "children", fallback: [] }];
    case "NamedBlock":
      return namedBlock(node, context);
    case "Include":
    case "RawInclude":
      return include(node, context);
    default:
      throw new Unconvertible(`${UNCONVERTED[node.type] ?? node.type} isn't converted`);
  }
}

function spotOf(node: Node, context: Context): Spot {
  const { file, text } = context.source;
  const uses = propsReadBy(node, context.scope);
  const body = [node.block, node.consequent, node.alternate].flatMap((child) => inner(child, context));
  return { file, line: node.line, source: text.split("\n")[node.line - 1]?.trim() ?? "", uses, body };
}

function nodes(list: Node[], context: Context): Piece[] {
  return list.flatMap((node) =>
    orMarked(
      () => convert(node, context),
      () => spotOf(node, context),
    ),
  );
}

function file(context: Context): Piece[] {
  if (context.depth > MAX_PART_DEPTH) throw new Unconvertible("files include one another without end");
  const all = parsePug(context.source);
  const link = all.find(({ type }) => type === "Extends");
  if (!link) return nodes(all, context);
  const body = (): Piece[] =>
    nodes(
      all.filter((node) => node !== link),
      context,
    );
  return orMarked(
    () => extend(all, link, context),
    () => ({ ...spotOf(link, context), body: body() }),
  );
}

async function readPug(source: Source, reading: Reading): Promise<Piece[]> {
  const definitions = reachable(source, reading.root).filter(
    ({ node }) => node.type === "Mixin" && !node.call,
  );
  const mixins = new Map(definitions.map((defined) => [defined.node.name ?? "", defined]));
  return file({ source, reading, mixins, scope: new Map(), overrides: [], depth: 0 });
}

export const reader: Reader = {
  skim: readPug,
  async read(source, reading) {
    // Only the proof needs Pug itself. If it can't be installed, say so now, and don't blame the template later.
    await packageHome("pug", reading.root);
    return readPug(source, reading);
  },
  async render({ file, text }, data, { root }) {
    const pug = await loadPackage<typeof import("pug")>("pug", root);
    return pug.compile(text, { filename: file, basedir: root })(data);
  },
};
