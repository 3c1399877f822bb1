import { ts } from "ts-morph";
import { keyOf } from "../source/syntax.js";
import { returnValues } from "./calls.js";
import { instanceMember, staticMember } from "./classes.js";
import { evaluate } from "./evaluate.js";
import { injected } from "./injection.js";
import {
  type Env,
  type Lazy,
  type List,
  listOf,
  type ObjectValue,
  ofKind,
  opaqueMember,
  texts,
  UNKNOWN,
  type Value,
} from "./value.js";

function memberOf(owner: Value, key: string, at: ts.Node | undefined): Value[] {
  switch (owner.kind) {
    case "object":
      return owner.get(key);
    case "instance":
      return instanceMember(owner, key);
    case "class":
      return staticMember(owner, key);
    case "opaque":
      if (key === "default" && owner.path === "") return [owner];
      return [opaqueMember(owner, key), ...(at ? injected(key, at, "member") : [])];
    case "list":
      return /^\d+$/.test(key) ? (owner.items[Number(key)]?.() ?? []) : [opaqueMember(owner, key)];
    default:
      return [opaqueMember(owner, key)];
  }
}

/** Given `at`, the node of the access, this also finds members that the app attaches to a server or a request. */
export function member(owners: Value[], key: string, at?: ts.Node): Value[] {
  return (owners.length === 0 && at ? [UNKNOWN] : owners).flatMap((owner) => memberOf(owner, key, at));
}

/** The values of these keys, in those owners that are known objects. */
export function field(owners: Value[] | undefined, ...keys: string[]): Value[] {
  return ofKind("object", owners).flatMap((owner) => keys.flatMap((key) => owner.get(key)));
}

export function entriesOf(owners: Value[] | undefined): [string, Lazy][] {
  return ofKind("object", owners).flatMap((owner) =>
    owner.keys().map((key): [string, Lazy] => [key, () => owner.get(key)]),
  );
}

export function elementsOf(values: Value[]): Value[] {
  return values.flatMap((value) =>
    value.kind === "list" ? value.items.flatMap((item) => item()) : [opaqueMember(value, "*")],
  );
}

/** The items of the lists that are written out in the source, such as a table of routes. */
export function rowsOf(values: Value[]): Lazy[] {
  return ofKind("list", values).flatMap(({ items, isSample }) => (isSample ? [] : items));
}

/** One value, or a list of them, as most APIs take. */
export function oneOrMany(values: Value[] = []): Value[] {
  return values.flatMap((value) => (value.kind === "list" ? elementsOf([value]) : [value]));
}

export function everyMember(owners: Value[]): Value[] {
  return [...entriesOf(owners).flatMap(([, values]) => values()), ...elementsOf(ofKind("list", owners))];
}

export function listLiteral(elements: readonly ts.Node[], env: Env): List {
  return listOf(
    elements.flatMap((element): Lazy[] => {
      if (!ts.isSpreadElement(element)) return [() => evaluate(element, env)];
      return evaluate(element.expression, env).flatMap((value) =>
        value.kind === "list" ? value.items : [() => elementsOf([value])],
      );
    }),
  );
}

export function keysOf(name: ts.PropertyName, env: Env): string[] {
  return ts.isComputedPropertyName(name) ? texts(evaluate(name.expression, env)) : [keyOf(name) ?? ""];
}

/** Stops endless recursion for an object that is spread into itself. */
export function withCycleGuard(bag: ObjectValue): ObjectValue {
  const asked = new Set<string | undefined>();
  const once = <Item>(key: string | undefined, ask: () => Item[]): Item[] => {
    if (asked.has(key)) return [];
    asked.add(key);
    try {
      return ask();
    } finally {
      asked.delete(key);
    }
  };
  return { ...bag, keys: () => once(undefined, bag.keys), get: (key) => once(key, () => bag.get(key)) };
}

export function objectLiteral(node: ts.ObjectLiteralExpression, env: Env): ObjectValue {
  const valuesOf = (property: ts.ObjectLiteralElementLike): Value[] => {
    if (ts.isPropertyAssignment(property)) return evaluate(property.initializer, env);
    if (ts.isShorthandPropertyAssignment(property)) return evaluate(property.name, env);
    if (ts.isGetAccessor(property)) return returnValues({ kind: "function", node: property, env }, []);
    return evaluate(property, env);
  };
  const spreads = (): Value[] =>
    node.properties.filter(ts.isSpreadAssignment).flatMap(({ expression }) => evaluate(expression, env));
  return withCycleGuard({
    kind: "object",
    node,
    env,
    keys() {
      const own = node.properties.flatMap(({ name }) => (name ? keysOf(name, env) : []));
      const others = spreads().flatMap((value) => (value.kind === "object" ? value.keys() : ["..."]));
      return [...new Set([...own, ...others])];
    },
    get(key) {
      // The key "..." gives the opaque values that were spread in, whose keys can't be listed.
      if (key === "...")
        return spreads().flatMap((value) => (value.kind === "object" ? value.get(key) : [value]));
      const found: Value[] = [];
      for (const property of node.properties.toReversed()) {
        if (ts.isSpreadAssignment(property)) {
          const values = member(evaluate(property.expression, env), key);
          found.push(...values);
          if (values.some(({ kind }) => kind !== "opaque")) break;
        } else if (keysOf(property.name, env).includes(key)) return [...found, ...valuesOf(property)];
      }
      return found;
    },
  });
}
