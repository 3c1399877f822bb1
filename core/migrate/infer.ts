import {
  type Expr,
  isNullish,
  type Local,
  NOTHING,
  type Part,
  type Piece,
  propsOf,
} from "../scanner/engines/form.js";
import { recordKey } from "./samples.js";
import {
  constrain,
  fieldOf,
  hasDateName,
  hasNumericName,
  isTextOrNumber,
  itemOf,
  type Kind,
  nameMatches,
  newShape,
  type Shape,
} from "./shape.js";

interface Visitor {
  visit(expr: Expr): Shape;
  /** Visits a callback's body, with its parameters bound to these shapes. */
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

function assumeKind(shape: Shape, kind: Kind | undefined): Shape {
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
  if (path === "Array.isArray") assumeKind(first, "list").notes.add("tested");
  if (path === "Date" && !first.kind) assumeKind(first, "text").notes.add("dated");
  if (/^(Math\.|Number|isNaN|isFinite)/.test(path)) for (const arg of args) assumeKind(arg, "number");
  if (/^parse/.test(path)) assumeKind(first, "text").values.add("12.5");
  if (/^(en|de)code|^URL/.test(path)) assumeKind(first, "text");
  for (const arg of args) arg.notes.add("printed");
  if (/^(Math\.|Number$|parse|Date\.)/.test(path)) return newShape("", "number");
  if (/(^|\.)is|^Boolean/.test(path)) return newShape("", "boolean");
  return newShape(
    "",
    path === "Date" ? "date" : /^(String|JSON\.stringify|(en|de)code)/.test(path) ? "text" : "other",
  );
}

function methodCall(subject: Shape, method: string, args: Expr[], visitor: Visitor): Shape | undefined {
  const isList = subject.kind === "list" || (!subject.kind && nameMatches(subject, /[^su]s$|list$/));
  if (subject.kind === "object" || subject.kind === "other") return undefined;
  if (LIST_METHOD.test(method) || (SHARED_METHOD.test(method) && isList))
    return listMethod(subject, method, args, visitor);
  const isText = TEXT_METHOD.test(method) || SHARED_METHOD.test(method);
  const isDate = DATE_METHOD.test(method) || (method === "toLocaleString" && hasDateName(subject));
  const isNumber = /^(toFixed|toPrecision|toLocaleString)$/.test(method);
  if (!isText && !isDate && !isNumber && method !== "toString") return undefined;
  assumeKind(subject, isText ? "text" : isDate ? "date" : isNumber ? "number" : undefined).notes.add(
    "printed",
  );
  for (const arg of args) visitor.visit(arg);
  if (/With$|^includes$/.test(method)) {
    if (args[0]?.kind === "literal") subject.values.add(args[0].value);
    return newShape("", "boolean");
  }
  if (method === "split" || method === "match") return listOf(newShape("", "text"));
  return newShape("", /^get|^indexOf|Compare$/.test(method) ? "number" : "text");
}

/** Infers a call's result, and records what the call implies about its receiver and arguments. */
function inferCall([callee = NOTHING, ...args]: Expr[], visitor: Visitor): Shape {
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
    else assumeKind(shape, kind);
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
  // Require the function: without it, text would silently go missing.
  if (callee.kind === "prop" && !own.notes.has("tested")) own.notes.add("needed");
  return itemOf(own, "function");
}

export interface InferContext {
  /** The props of a part, which has been inferred already. */
  propsOfPart(part: Part): Shape;
  helperKinds: Visitor["helperKinds"];
  plain: Set<Expr>;
  /** Filled with the shape of each expression. */
  shapes: Map<Expr, Shape>;
}

const KINDS: Record<string, Kind> = { string: "text", number: "number", boolean: "boolean" };

/** Infers one component's props from the way that it uses them. */
export function inferProps(
  pieces: Piece[],
  { propsOfPart, helperKinds, plain, shapes }: InferContext,
): Shape {
  const props = newShape("", "object");
  const locals = new Map<Local, Shape>();
  /** Pairs in which the second value may replace the first, and so needs the same fields. */
  const alike: [Shape, Shape][] = [];
  let conditions = 0;

  const conditional = <Result>(work: () => Result): Result => {
    conditions++;
    const result = work();
    conditions--;
    return result;
  };
  const test = (expr: Expr): Shape => {
    const shape = visit(expr);
    if (expr.kind === "op" && /^(&&|\|\|)$/.test(expr.op)) for (const arg of expr.args) test(arg);
    else shape.notes.add("tested");
    if (expr.kind === "prop" || (expr.kind === "member" && expr.key !== "length"))
      shape.notes.add("optional");
    return shape;
  };
  const compare = (one: Expr, other: Expr, ordered: boolean): void => {
    const shape = visit(one);
    const counted = one.kind === "member" && one.key === "length" && one.args[0] ? visit(one.args[0]) : shape;
    if (isNullish(other) && !isNullish(one)) {
      test(one).notes.add("printed");
      if (other.kind === "literal" && other.value === null) shape.notes.add("nullable");
    } else if (other.kind === "literal" && typeof other.value === "boolean") assumeKind(shape, "boolean");
    else if (other.kind === "literal") counted.values.add(other.value);
    else if (!ordered) shape.values.add(visit(other).kind === "number" || hasNumericName(shape) ? 1 : "same");
    if (ordered) assumeKind(shape, visit(other).kind === "date" ? "date" : "number").notes.add("ordered");
  };
  const oneOf = (one: Shape, other: Shape): Shape => {
    if (other.kind === "other" || one.kind === "other") return other.kind === "other" ? one : other;
    alike.push([one, other]);
    if (one.kind && other.kind && one.kind !== other.kind)
      return newShape("", isTextOrNumber(one.kind) && isTextOrNumber(other.kind) ? "either" : "other");
    if (other.kind === "text" || other.kind === "number") one.notes.add("printed");
    return other.kind === "number" ? assumeKind(one, "number") : one;
  };

  function operation(name: string, args: Expr[]): Shape {
    const [a = NOTHING, b = NOTHING, c = NOTHING] = args;
    if (name === "call" || name === "new") return inferCall(args, visitor);
    if (name === "!" || name === "filled" || name === "typeof") {
      test(a);
      return newShape("", name === "typeof" ? "text" : "boolean");
    }
    if (name === "?:") return test(a) && conditional(() => oneOf(visit(b), visit(c)));
    if (name === "||" || name === "??")
      return oneOf(
        test(a),
        conditional(() => visit(b)),
      );
    if (name === "&&")
      return test(a) && conditional(() => visit(b).notes.add("tested")) && newShape("", "other");
    if (/^[=!<>]/.test(name)) {
      compare(a, b, /^[<>]/.test(name));
      compare(b, a, /^[<>]/.test(name));
      return newShape("", "boolean");
    }
    const operands = args.map(visit);
    const [first = newShape(), second] = operands;
    if (name === "index") {
      if (second?.kind === "number") return itemOf(first);
      if (b.kind === "prop" || b.kind === "member") second?.values.add(recordKey(0));
      return itemOf(first, "record");
    }
    if (name === "array") {
      for (const other of operands) alike.push([first, other]);
      return { ...newShape("", "list"), item: first };
    }
    const joins =
      name === "template" ||
      (name === "+" &&
        (operands.some(({ kind }) => kind === "text") ||
          !operands.some((each) => each.kind === "number" || hasNumericName(each))));
    for (const operand of operands) assumeKind(operand, joins ? undefined : "number").notes.add("printed");
    return newShape("", joins ? "text" : "number");
  }

  function shapeOf(expr: Expr): Shape {
    switch (expr.kind) {
      case "prop": {
        const shape = fieldOf(props, expr.name);
        if (conditions === 0) shape.notes.add("needed");
        return shape;
      }
      case "local":
        return locals.get(expr.local) ?? newShape("", "other");
      case "literal":
        return newShape(
          "",
          KINDS[typeof expr.value] ?? "other",
          ...(expr.value === null ? (["nullable"] as const) : []),
        );
      case "member": {
        const owner = visit(expr.args[0] ?? NOTHING);
        if (expr.key !== "length")
          return owner.kind === "other" ? newShape("", "either") : fieldOf(owner, expr.key);
        owner.notes.add("measured");
        return newShape("", "number");
      }
      case "object": {
        const fields = expr.args.map((arg, at): [string, Shape] => [expr.keys[at] ?? "", visit(arg)]);
        return { ...newShape("", "object", "closed"), fields: new Map(fields) };
      }
      case "op":
        return operation(expr.op, expr.args);
      case "arrow":
        visitor.apply(expr).notes.add("printed");
        return newShape("", "other");
      default:
        return newShape("", "other");
    }
  }

  function visit(expr: Expr): Shape {
    const shape = shapes.get(expr) ?? shapeOf(expr);
    shapes.set(expr, shape);
    return shape;
  }

  const visitor: Visitor = {
    visit,
    helperKinds,
    apply(callback, ...params) {
      if (callback.kind !== "arrow") return visit(callback);
      for (const [at, local] of callback.params.entries())
        locals.set(local, params[at] ?? newShape(local.name));
      return visit(callback.args[0] ?? NOTHING);
    },
  };

  function read(piece: Piece): void {
    if (piece.kind === "output") {
      const { notes } = visit(piece.value);
      notes.add("printed");
      if (plain.has(piece.value)) notes.add("plain");
      else if (piece.raw) notes.add("html");
    } else if (piece.kind === "let") locals.set(piece.local, visit(piece.value));
    else if (piece.kind === "if")
      test(piece.test) && conditional(() => [...piece.yes, ...piece.no].forEach(read));
    else if (piece.kind === "each") {
      locals.set(piece.item, itemOf(visit(piece.list))).set(piece.index, newShape("", "number"));
      piece.body.forEach(read);
    } else if (piece.kind === "use") {
      for (const [name, argument] of Object.entries(piece.args)) {
        const wanted = fieldOf(propsOfPart(piece.part), name);
        const given = wanted.notes.has("tested")
          ? test(argument)
          : wanted.notes.has("needed")
            ? visit(argument)
            : conditional(() => visit(argument));
        constrain(given, wanted);
        if (wanted.kind === "function" && !wanted.notes.has("tested")) given.notes.add("needed");
      }
      Object.values(piece.slots).flat().forEach(read);
    } else if (piece.kind === "slot") conditional(() => piece.fallback.forEach(read));
    else if (piece.kind === "unconverted") {
      for (const use of piece.uses) visit(use).notes.add("passed");
      piece.body.forEach(read);
    }
  }

  for (const name of propsOf(pieces)) fieldOf(props, name);
  pieces.forEach(read);
  for (const [one, other] of alike.reverse()) constrain(other, one);
  for (const { notes } of props.fields.values()) if (!notes.has("needed")) notes.add("optional");
  return props;
}
