import { isPlain } from "../../templates/analysis/components.js";
import { apply, compare, literal, or, typeOf } from "./expr.js";
import { listMember, listMethod } from "./lists.js";
import { binary, concat, truthy, typeName } from "./operators.js";
import { decide, explore, resolveChoice } from "./paths.js";
import { cursor, NotExportable } from "./refusal.js";
import { isRewritten } from "./rewrite.js";
import { Choice, choose, findSymbolic, isAbsent, List, Symbolic, Value } from "./symbolic.js";

const builtIns = (owner: object, names: string): unknown[] =>
  names.split(" ").map((name) => Reflect.get(owner, name));

/** Built-ins that only pass values along, and never inspect them. */
const CARRIERS = new Set([
  ...builtIns(
    Array.prototype,
    "map flatMap forEach reduce concat push unshift pop shift reverse entries keys values",
  ),
  ...builtIns(Object, "entries keys values freeze"),
  ...builtIns(console, "log warn error"),
]);
/** Built-ins that inspect only their callback's result (SELECTORS) or their arguments (CUTTERS). */
const SELECTORS = new Set(builtIns(Array.prototype, "filter find findIndex findLast some every"));
const CUTTERS = new Set(builtIns(Array.prototype, "slice at"));

/** `object[key]`. With `lenient`, or when only some branches lack the object, it behaves as `object?.[key]`. */
export function member(object: unknown, key: unknown, lenient: boolean): unknown {
  if (object instanceof Choice || key instanceof Choice)
    return explore(() => member(resolveChoice(object), resolveChoice(key), true));
  if (lenient && isAbsent(object)) return undefined;
  if (object instanceof List) return listMember(object, key);
  if (object instanceof Value && key === "length" && typeName(object) === "string")
    return new Value(apply("length", object.expr));
  if (object instanceof Symbolic) {
    resolveChoice(object);
    const hint =
      "If it is an object or a list, state its type. Otherwise pass the result as a separate prop.";
    throw new NotExportable(
      `${object.label} is text or a number, and reading a part of it can't be exported.`,
      hint,
    );
  }
  if (key instanceof Value && (isPlain(object) || Array.isArray(object))) {
    const keys = Object.keys(object).map((name) => (typeOf(key.expr) === "number" ? Number(name) : name));
    return keys.reduceRight<unknown>(
      (others, name) => choose(compare("eq", key.expr, literal(name)), Reflect.get(object, name), others),
      undefined,
    );
  }
  // Behaves as the original code does: throws for null and undefined, and accepts any key.
  return (object as Record<string, unknown>)[key as string];
}

/** Resolves every choice in the value. Throws if a symbolic value remains, since `user` would need its real value. */
export function concrete(given: unknown, user: string): unknown {
  const value = resolveChoice(given);
  if (value instanceof Symbolic)
    throw new NotExportable(`${value.label} is given to ${user}, which only JavaScript can run.`);
  if (!findSymbolic(value)) return value;
  if (Array.isArray(value)) return value.map((item) => concrete(item, user));
  return Object.fromEntries(Object.entries(Object(value)).map(([key, item]) => [key, concrete(item, user)]));
}

type Callable = (...args: unknown[]) => unknown;
const isCallable = (value: unknown): value is Callable => typeof value === "function";

/** The few built-ins that can be translated to the output formats. */
function builtIn(fn: unknown, self: unknown, [first, ...others]: unknown[]): (() => unknown) | undefined {
  if (fn === Array.prototype.join && Array.isArray(self) && findSymbolic(self))
    return () => concat(self.flatMap((item, at) => [at > 0 ? (first ?? ",") : "", item ?? ""]));
  if (SELECTORS.has(fn) && isCallable(fn) && isCallable(first)) {
    const answer = (...args: unknown[]): boolean =>
      decide(truthy(first === Boolean ? args[0] : invoke(first, undefined, args)));
    return () => fn.call(self, answer);
  }
  if (!(first instanceof Symbolic)) return undefined;
  if (fn === Array.prototype.includes && Array.isArray(self) && others.length === 0)
    return () =>
      choose(or(...self.map((item) => truthy(binary("===", first, item, Object.is)))), true, false);
  if (fn === String) return () => concat([first]);
  if (fn === Boolean) return () => choose(truthy(first), true, false);
  if (fn === Array.isArray)
    return () => [resolveChoice(first)].some((leaf) => leaf instanceof List || Array.isArray(leaf));
  if (fn !== encodeURIComponent) return undefined;
  return () => {
    const leaf = resolveChoice(first) ?? "";
    return leaf instanceof Value ? new Value(apply("encode", leaf.expr)) : encodeURIComponent(String(leaf));
  };
}

/**
 * Calls a function. One from outside the template never gets a symbolic value, which it would mistake for real data.
 */
export function invoke(fn: unknown, self: unknown, args: unknown[], passive?: Set<unknown>): unknown {
  if (fn instanceof Symbolic)
    return explore(() => invoke(resolveChoice(fn) ?? (() => undefined), self, args, passive));
  if (!isCallable(fn)) throw new TypeError("The called value isn't a function");
  const stores = fn === Array.prototype.push || fn === Array.prototype.unshift;
  const carries =
    (CARRIERS.has(fn) || CUTTERS.has(fn)) && (stores || !args.some((arg) => arg instanceof Symbolic));
  const [callback] = args;
  if (carries && isCallable(callback) && !stores && Array.isArray(self))
    return fn.call(self, (...given: unknown[]) => invoke(callback, undefined, given), ...args.slice(1));
  if (carries || isRewritten(fn) || passive?.has(fn)) return fn.apply(self, args);
  const special = builtIn(fn, self, args);
  if (special) return explore(special);
  if (!findSymbolic([self, args])) return fn.apply(self, args);
  const { at } = cursor;
  return explore(() => {
    cursor.at = at;
    const name = fn.name ? `${fn.name}()` : "a function";
    return fn.apply(
      concrete(self, name),
      args.map((arg) => concrete(arg, name)),
    );
  });
}

export function method(
  object: unknown,
  key: unknown,
  args: () => unknown[],
  lenient: boolean,
  passive: Set<unknown>,
): unknown {
  if (object instanceof Choice) return explore(() => method(resolveChoice(object), key, args, true, passive));
  if (object instanceof List) return listMethod(object, key, args());
  if (object instanceof Symbolic) {
    resolveChoice(object);
    if (key === "toString" && args().length === 0) return concat([object]);
    throw new NotExportable(`${object.label} has .${String(key)}() called on it, which can't be exported.`);
  }
  const fn = member(object, key, lenient);
  return lenient && isAbsent(fn) ? undefined : invoke(fn, object, args(), passive);
}
