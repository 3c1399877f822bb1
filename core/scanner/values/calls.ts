import { ts } from "ts-morph";
import { importedBy } from "../source/exports.js";
import { returnsOf } from "../source/outline.js";
import { calleeName, isCall, isDottedName, isFunction, unwrap } from "../source/syntax.js";
import { isDead } from "./branches.js";
import { builtinResult, commonResult } from "./builtins.js";
import { evaluate } from "./evaluate.js";
import { field, listLiteral, oneOrMany } from "./members.js";
import { importValues } from "./modules.js";
import { withType } from "./types.js";
import {
  callersOf,
  chainOf,
  type Fn,
  frameOf,
  type Lazy,
  ofKind,
  opaqueResult,
  type Site,
  texts,
  UNKNOWN,
  type Value,
} from "./value.js";

const MAX_CALL_DEPTH = 40;
const MAX_WRAPPERS = 6;

export function argumentsOf(site: Site): Lazy[] {
  site.args ??= listLiteral(site.node.arguments ?? [], site.env).items;
  return site.args;
}

/** What any of a call's arguments may be. */
export function argumentValues(site: Site): Value[] {
  return argumentsOf(site).flatMap((item) => item());
}

export function argument(site: Site | undefined, index: number): Value[] {
  return (site && argumentsOf(site).at(index)?.()) ?? [];
}

export function returnValues(fn: Fn, args?: Lazy[], site?: Site): Value[] {
  const callers = callersOf(site?.env);
  if (callers.length > MAX_CALL_DEPTH || callers.some(({ node }) => node === site?.node)) return [UNKNOWN];
  const frame = frameOf(fn, args, site);
  const values = returnsOf(fn.node).flatMap((node) => (isDead(node, frame) ? [] : evaluate(node, frame)));
  return withType(values, fn.node.type);
}

/** The app's functions in these values, also when a library has wrapped them, as in `asyncHandler(fn)`. */
export function callables(values: Value[] = [], depth = 0, seen = new Set<ts.Node>()): Fn[] {
  if (depth > MAX_WRAPPERS) return [];
  return oneOrMany(values).flatMap((value): Fn[] => {
    if (value.kind === "function") return [value];
    if (value.kind !== "opaque") return [];
    // `export const { POST } = serve(fn)`
    if (!value.site)
      return value.from && /^(GET|POST|PUT|PATCH|DELETE)$/.test(value.name)
        ? callables([value.from], depth + 1, seen)
        : [];
    if (seen.has(value.site.node)) return [];
    seen.add(value.site.node);
    const given = argumentValues(value.site);
    // In `middy(fn).use(x)`, the function is further up the chain.
    const earlier =
      value.name === "use"
        ? chainOf(value.from)
            .filter(({ site }) => site)
            .slice(0, 1)
        : [];
    return callables([...given, ...field(given, "handler"), ...earlier], depth + 1, seen);
  });
}

/** The functions that a call runs, and their arguments. `fn.call(self, a)` runs `fn` with `a`. */
export function targetOf(site: Site): { callees: Value[]; args: Lazy[] } {
  const callee = unwrap(site.node.expression);
  const args = argumentsOf(site);
  const name = calleeName(site.node);
  if (ts.isPropertyAccessExpression(callee) && (name === "call" || name === "apply")) {
    const owners = evaluate(callee.expression, site.env);
    const spread = ofKind("list", name === "apply" ? args[1]?.() : [])[0]?.items;
    if (owners.every(({ kind }) => kind === "function"))
      return { callees: owners, args: spread ?? args.slice(1) };
  }
  const callees = evaluate(callee, site.env);
  return { callees: callees.length > 0 ? callees : [{ ...UNKNOWN, name, path: name }], args };
}

function functionResult(fn: Fn, args: Lazy[], site: Site): Value[] {
  const values = returnValues(fn, args, site);
  const mayWrap =
    !ts.isAwaitExpression(site.node.parent) &&
    site.node.arguments?.some(
      (node) => isFunction(unwrap(node)) || isCall(unwrap(node)) || isDottedName(node),
    );
  if (!mayWrap || callables(values.filter(({ kind }) => kind !== "list")).length === 0) return values;
  // List the wrapped function first, so that the report points to it and not to the wrapper.
  return [...args.flatMap((item) => ofKind("function", item())), ...values];
}

function requiredValues(site: Site): Value[] | undefined {
  const imported = importedBy(site.node);
  if (imported) return importValues(imported, site.node);
  const { expression } = site.node;
  if (
    expression.kind !== ts.SyntaxKind.ImportKeyword &&
    !(ts.isIdentifier(expression) && expression.text === "require")
  )
    return undefined;
  return texts(argument(site, 0)).flatMap((specifier) => importValues({ specifier, name: "*" }, site.node));
}

export function callValues(site: Site): Value[] {
  const known = requiredValues(site) ?? commonResult(site);
  if (known) return known;
  const callee = unwrap(site.node.expression);
  if (ts.isPropertyAccessExpression(callee) && callee.name.text === "bind") {
    const bound = evaluate(callee.expression, site.env);
    const isContainer = site.node.arguments?.length === 1 && /container/i.test(callee.expression.getText());
    if (!isContainer) return bound;
  }
  const { callees, args } = targetOf(site);
  return callees.flatMap((value): Value[] => {
    if (value.kind === "opaque") return builtinResult(value, site) ?? [opaqueResult(value, site)];
    if (value.kind === "class") return [{ kind: "instance", of: value, site }];
    if (value.kind !== "function") return [];
    const values = functionResult(value, args, site);
    return ts.isNewExpression(site.node) ? [{ kind: "instance", of: value, site }, ...values] : values;
  });
}
