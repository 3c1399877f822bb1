import { type Expr, NOTHING } from "../scanner/engines/form.js";
import { fieldOf, itemOf, type Kind, newShape, type Shape, soundsLike, soundsLikeDate } from "./shape.js";

export interface Visitor {
  visit(expr: Expr): Shape;
  /** Reads the body of a callback, with its parameters standing for these. */
  apply(callback: Expr, ...params: Shape[]): Shape;
  /** The kinds that a helper's own annotations give its parameters. */
  helperKinds(name: string): (Kind | undefined)[];
}

const TEXT_METHOD =
  /^(to(Locale)?(Upper|Lower)Case|trim(Start|End)?|charAt|substr(ing)?|replace(All)?|pad(Start|End)|repeat|split|startsWith|endsWith|match|localeCompare)$/;
const DATE_METHOD =
  /^(to(Locale)?(Date|Time)String|to(ISO|UTC)String|get(UTC)?(FullYear|Month|Date|Day|Hours|Minutes|Seconds|Time))$/;
const LIST_METHOD = /^(map|filter|find|some|every|reduce|join|sort|toSorted|reverse|toReversed|findIndex)$/;
const SHARED_METHOD = /^(slice|includes|indexOf|concat|at)$/;

export function settle(shape: Shape, kind: Kind | undefined): Shape {
  if (kind) shape.kind ??= kind;
  return shape;
}

function listOf(item: Shape): Shape {
  return { ...newShape("", "list"), item };
}

function listMethod(
  list: Shape,
  method: string,
  [first = NOTHING, second]: Expr[],
  { visit, apply }: Visitor,
): Shape {
  const item = itemOf(list);
  if (method === "reduce") {
    const total = second ? visit(second) : item;
    apply(first, total, item);
    return total;
  }
  if (second) visit(second);
  const result = apply(first, item, /sort/i.test(method) ? item : newShape("", "number"));
  if (/^(filter|find|some|every)$/.test(method)) result.notes.add("tested");
  if (method === "join") item.notes.add("printed");
  if (/^(includes|indexOf)$/.test(method) && first.kind === "literal") item.values.add(first.value);
  if (method === "map") return listOf(result);
  if (method === "find" || method === "at") return item;
  const kind =
    method === "join"
      ? "text"
      : /index/i.test(method)
        ? "number"
        : /^(some|every|includes)$/.test(method)
          ? "boolean"
          : undefined;
  return kind ? newShape("", kind) : list;
}

function globalCall(path: string, args: Shape[]): Shape {
  const [first = newShape()] = args;
  if (path === "Object.keys" || path === "Object.values") {
    const item = itemOf(first, "record");
    return listOf(path === "Object.keys" ? newShape("", "text") : item);
  }
  if (path === "Array.isArray") settle(first, "list").notes.add("tested");
  if (path === "Date" && !first.kind) settle(first, "text").notes.add("dated");
  if (/^(Math\.|Number|isNaN|isFinite)/.test(path)) for (const arg of args) settle(arg, "number");
  if (/^parse/.test(path)) settle(first, "text").values.add("12.5");
  if (/^(en|de)code|^URL/.test(path)) settle(first, "text");
  for (const arg of args) arg.notes.add("printed");
  if (/^(Math\.|Number$|parse|Date\.)/.test(path)) return newShape("", "number");
  if (/(^|\.)is|^Boolean/.test(path)) return newShape("", "boolean");
  return newShape(
    "",
    path === "Date" ? "date" : /^(String|JSON\.stringify|(en|de)code)/.test(path) ? "text" : "other",
  );
}

function methodCall(subject: Shape, method: string, args: Expr[], visitor: Visitor): Shape | undefined {
  const isList = subject.kind === "list" || (!subject.kind && soundsLike(subject, /[^su]s$|list$/));
  if (subject.kind === "object" || subject.kind === "other") return undefined;
  if (LIST_METHOD.test(method) || (SHARED_METHOD.test(method) && isList))
    return listMethod(subject, method, args, visitor);
  const isText = TEXT_METHOD.test(method) || SHARED_METHOD.test(method);
  const isDate = DATE_METHOD.test(method) || (method === "toLocaleString" && soundsLikeDate(subject));
  const isNumber = /^(toFixed|toPrecision|toLocaleString)$/.test(method);
  if (!isText && !isDate && !isNumber && method !== "toString") return undefined;
  settle(subject, isText ? "text" : isDate ? "date" : isNumber ? "number" : undefined).notes.add("printed");
  for (const arg of args) visitor.visit(arg);
  if (/With$|^includes$/.test(method)) {
    if (args[0]?.kind === "literal") subject.values.add(args[0].value);
    return newShape("", "boolean");
  }
  if (method === "split" || method === "match") return listOf(newShape("", "text"));
  return newShape("", /^get|^indexOf|Compare$/.test(method) ? "number" : "text");
}

/** What a call gives, and what it shows about its subject and its arguments. */
export function inferCall([callee = NOTHING, ...args]: Expr[], visitor: Visitor): Shape {
  const [owner = NOTHING] = callee.kind === "member" ? callee.args : [];
  if (callee.kind === "global") return globalCall(callee.name, args.map(visitor.visit));
  if (callee.kind === "member" && owner.kind === "global")
    return globalCall(`${owner.name}.${callee.key}`, args.map(visitor.visit));
  const subject = visitor.visit(callee.kind === "member" ? owner : callee);
  const known = callee.kind === "member" ? methodCall(subject, callee.key, args, visitor) : undefined;
  if (known) return known;

  const literals = args.flatMap((arg) => (arg.kind === "literal" ? [arg.value] : []));
  const shapes = args.map(visitor.visit);
  const named = shapes.at(-1)?.fields.get("hash")?.fields.values() ?? [];
  for (const [at, shape] of [...shapes, ...named].entries()) {
    const kind = callee.kind === "helper" ? visitor.helperKinds(callee.name)[at] : "other";
    shape.notes.add("passed");
    if (kind === "other") shape.notes.add("opaque");
    else settle(shape, kind);
  }
  if (
    callee.kind === "helper" &&
    /eq|^(ne|is|if|unless|when|compare|[gl]te?|or|and|not|includes|contains)/i.test(callee.name)
  ) {
    const operands = literals.filter((value) => !/^[<>=!&|]+$/.test(String(value)));
    for (const shape of shapes) {
      for (const value of literals.length > 0 ? operands : [/[gl]t/i.test(callee.name) ? 1 : "same"])
        shape.values.add(value);
      if (/^(if)?(or|and|not)$/i.test(callee.name)) shape.notes.add("tested");
    }
  }
  if (callee.kind === "helper" || subject.kind === "other" || callee.kind === "local")
    return newShape("", "either");
  const own = callee.kind === "member" ? fieldOf(subject, callee.key) : subject;
  // Left out, it would drop text in silence.
  if (callee.kind === "prop" && !own.notes.has("tested")) own.notes.add("needed");
  return itemOf(own, "function");
}
