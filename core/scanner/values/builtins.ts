import { ts } from "ts-morph";
import { allCalls } from "../source/outline.js";
import { calleeName, descendants, keyOf, namePath } from "../source/syntax.js";
import { argument, argumentValues, returnValues } from "./calls.js";
import { instanceOf } from "./classes.js";
import { joinPieces, type Piece, pieceOf } from "./concatenate.js";
import { evaluate } from "./evaluate.js";
import { folderResult, nameResult } from "./file-system.js";
import { injected, tokenOf } from "./injection.js";
import { elementsOf, entriesOf, everyMember, member, rowsOf, withCycleGuard } from "./members.js";
import {
  certainTexts,
  type Lazy,
  type List,
  listOf,
  literal,
  type Opaque,
  ofKind,
  opaqueResult,
  record,
  type Site,
  texts,
  type Value,
} from "./value.js";

type Builtin = (site: Site) => Value[] | undefined;

const MERGES =
  /^(lodash|underscore|deepmerge|extend|defu)\b.*\b(_?extend|assign(In)?|(deep)?merge|defaults(Deep)?|defu)\b/;

const first: Builtin = (site) => argument(site, 0);

function fromEntries(site: Site, item: (key: string, values: Lazy) => Lazy): Value[] | undefined {
  const entries = entriesOf(argument(site, 0));
  return entries.length > 0 ? [listOf(entries.map(([key, values]) => item(key, values)))] : undefined;
}

function joinPath({ node, env }: Site): Value[] {
  const pieces = (node.arguments ?? []).flatMap((segment): Piece[] => ["/", pieceOf(segment, env)]);
  return joinPieces(pieces.slice(1), node, env);
}

function promiseResult({ node, env }: Site): Value[] | undefined {
  const [executor] = node.arguments ?? [];
  if (!executor || !ts.isFunctionLike(executor)) return undefined;
  const resolve = keyOf(executor.parameters[0]?.name);
  const calls = descendants(executor, ts.isCallExpression).filter((call) => calleeName(call) === resolve);
  return calls.length > 0 ? calls.flatMap((call) => evaluate(call.arguments[0], env)) : undefined;
}

function map(site: Site): Value[] {
  const pairs = elementsOf(ofKind("list", argument(site, 0))).flatMap((pair) =>
    texts(member([pair], "0")).map((key): [string, Lazy] => [key, () => member([pair], "1")]),
  );
  return [
    withCycleGuard(
      record(Object.fromEntries(pairs), { kind: "opaque", module: "global", path: "Map()", name: "Map" }),
    ),
  ];
}

const GLOBALS: Record<string, Builtin> = {
  "Object.assign": (site) => argumentValues(site),
  "Object.freeze": first,
  "Object.keys": (site) => fromEntries(site, (key) => () => [literal(key)]),
  "Object.values": (site) => fromEntries(site, (_key, values) => values),
  "Object.entries": (site) =>
    fromEntries(site, (key, values) => () => [listOf([() => [literal(key)], values])]),
  "Promise.resolve": first,
  "Promise.all": first,
  "Promise.allSettled": (site) =>
    ofKind("list", argument(site, 0)).map((list) => ({
      ...list,
      items: list.items.map((value) => () => [record({ value })]),
    })),
  "JSON.parse": (site) => {
    const made = ofKind("opaque", argument(site, 0)).filter(({ path }) => path === "JSON.stringify()");
    return made.length > 0 ? made.flatMap((text) => argument(text.site, 0)) : undefined;
  },
  Promise: promiseResult,
  Map: map,
  String: first,
};

function listMethod(list: List, name: string, site: Site): Value[] | undefined {
  if (/^(filter|slice|sort|reverse|flat)$/.test(name)) return [list];
  if (/^(find|at|pop|shift)$/.test(name)) return elementsOf([list]);
  if (name === "concat")
    return [listOf([...list.items, ...ofKind("list", argument(site, 0)).flatMap(({ items }) => items)])];
  return undefined;
}

function mapResult(site: Site): Value[] {
  const receivers = receiverOf(site);
  const rows = rowsOf(receivers);
  const items = rows.length > 0 ? rows : [() => elementsOf(receivers)];
  const results = items.map((item): Lazy => {
    let values: Value[] | undefined;
    return () => {
      values ??= ofKind("function", argument(site, 0)).flatMap((fn) => returnValues(fn, [item], site));
      return values;
    };
  });
  return [{ ...listOf(results), isSample: rows.length === 0 }];
}

function receiverOf({ node, env }: Site): Value[] {
  return ts.isPropertyAccessExpression(node.expression) ? evaluate(node.expression.expression, env) : [];
}

/** `container.resolve(Mailer)`, and `app.get("mailer")`. */
function containerResult(callee: Opaque, site: Site): Value[] | undefined {
  const instances = ofKind("class", argument(site, 0)).map(instanceOf);
  const found = [...instances, ...injected(tokenOf(site.node.arguments?.[0]), site.node, "token")];
  return found.length > 0 ? [...found, opaqueResult(callee, site)] : undefined;
}

/** After `schema.loadClass(Users)`, the schema's model has that class's methods. */
function loadedClasses({ node, env }: Site): Value[] {
  const loads = `${keyOf(node.arguments?.[1])}.loadClass`;
  return allCalls(node.getSourceFile())
    .filter(({ expression }) => namePath(expression).join(".") === loads)
    .flatMap((call) => argument({ node: call, env }, 0));
}

/** The result of `then`, `catch`, `finally`, `map` or `flatMap`, whatever the receiver. */
export function commonResult(site: Site): Value[] | undefined {
  const name = ts.isPropertyAccessExpression(site.node.expression) ? calleeName(site.node) : "";
  if (name === "catch" || name === "finally") return receiverOf(site);
  if (name === "map" || name === "flatMap") return mapResult(site);
  if (name !== "then") return undefined;
  return ofKind("function", argument(site, 0)).flatMap((fn) =>
    returnValues(fn, [() => receiverOf(site)], site),
  );
}

/** The result of a call to a JavaScript or Node built-in, or to a DI container. Undefined if unknown. */
export function builtinResult(callee: Opaque, site: Site): Value[] | undefined {
  const { module, path, name, from } = callee;
  if (module === "global" && Object.hasOwn(GLOBALS, path)) return GLOBALS[path]?.(site);
  if (module === "global" && path === "Map().get") {
    const maps = ofKind("object", receiverOf(site));
    const keys = certainTexts(argument(site, 0));
    return keys
      ? keys.flatMap((key) => member(maps, key))
      : [...everyMember(maps), opaqueResult(callee, site)];
  }
  if (/^(path|pathe)(\/posix)?$/.test(module) && /^(join|resolve)$/.test(name)) return joinPath(site);
  const ofFiles = folderResult(callee, site) ?? nameResult(callee, site);
  if (ofFiles) return ofFiles;
  if (MERGES.test(`${module} ${name}`)) return argumentValues(site);
  if (/promisify$|^pify$/.test(name || module)) return argument(site, 0);
  if (module === "mongoose" && name === "model") return [...loadedClasses(site), opaqueResult(callee, site)];

  if (from?.kind === "list") return listMethod(from, name, site);
  if (from?.kind === "text") {
    if (name === "trim" || name === "toString") return [from];
    if (name === "toLowerCase" || name === "toUpperCase") return [{ ...from, text: from.text[name]() }];
  }
  return /^(get|resolve|make|inject|getAsync)$/.test(name) ? containerResult(callee, site) : undefined;
}
