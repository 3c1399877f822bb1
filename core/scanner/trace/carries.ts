import { ts } from "ts-morph";
import { GENERATED } from "../source/generated.js";
import { lookUp } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { bare, cached, keyOf } from "../source/syntax.js";
import { atAGlance } from "../values/budget.js";
import { everyMember } from "../values/members.js";
import type { Bag, Env, Fn, Site, Value } from "../values/value.js";
import type { Hints } from "./hints.js";
import { providerOf } from "./sinks.js";

const MAX_DEPTH = 3;

/** What makes a call into other code worth following. */
export interface Carries {
  /** Whether a value is mail code, or was handed some. */
  mail(values: Value[]): boolean;
  isHandedMail(site: Site): boolean;
}

export function createCarries(relevance: Relevance, hints: Hints): Carries {
  const inAny = (values: () => Value[], depth: number): boolean =>
    depth < MAX_DEPTH && atAGlance(() => values().some((value) => carries(value, depth + 1)));

  /** Calls that were handed mail. An app that is wired by hand stacks these deeper than one question can look. */
  const wired = new Map<ts.Node, WeakSet<object>>();

  const handed = (site: Site, depth: number): boolean => {
    const { node, env = node } = site;
    if (wired.get(node)?.has(env)) return true;
    if (!hints.suspectsIn(site).some((values) => inAny(values, depth))) return false;
    wired.set(node, (wired.get(node) ?? new WeakSet()).add(env));
    return true;
  };

  const isWired = (expression: ts.Node, depth: number): boolean => {
    const node = bare(expression);
    if (wired.has(node)) return true;
    if (depth > 2 * MAX_DEPTH) return false;
    if (ts.isObjectLiteralExpression(node)) return node.properties.some((item) => isWired(item, depth + 1));
    if (ts.isShorthandPropertyAssignment(node)) return isWired(node.name, depth);
    const holder = ts.isIdentifier(node) ? lookUp(node.text, node) : node;
    const value =
      holder && (ts.isPropertyAssignment(holder) || ts.isVariableDeclaration(holder)) && holder.initializer;
    return !!value && isWired(value, depth + 1);
  };

  const inFrames = (env: Env, depth: number): boolean => {
    if (!env) return false;
    const own = env.site ? handed(env.site, depth) : env.args?.some((values) => inAny(values, depth));
    return own || inFrames(env.parent, depth);
  };

  /** An inherited method may call one that its subclass defines. */
  const inSubclass = ({ node, self }: Fn, depth: number): boolean =>
    self?.kind === "instance" &&
    (self.of.node !== node.parent || !relevance.has(node)) &&
    carries(self, depth);

  /** Most of what an object holds is data, which isn't worth working out. */
  const suspectsOf = (bag: Bag): Value[] => {
    const { node, env } = bag;
    if (!node || !ts.isObjectLiteralExpression(node)) return everyMember([bag]);
    const suspects = node.properties.filter((property) => hints.mayCarry(property, env));
    const keys = suspects.flatMap(({ name }) => keyOf(name) ?? []);
    return keys.length < suspects.length ? everyMember([bag]) : keys.flatMap((key) => bag.get(key));
  };

  const carries = (value: Value, depth: number): boolean => {
    switch (value.kind) {
      case "opaque":
        return value.module === GENERATED || providerOf(value) !== undefined;
      case "text":
        return depth <= 0 && relevance.hasWord(value.text);
      case "function":
        return (
          (relevance.has(value.node) && hints.mayCarry(value.node, undefined)) ||
          (hints.mayCarry(value.node, value.env) && (inFrames(value.env, depth) || inSubclass(value, depth)))
        );
      case "class":
        return relevance.has(value.node) || inFrames(value.env, depth);
      case "instance":
        return relevance.has(value.of.node) || (!!value.site && handed(value.site, depth));
      case "object":
        if (value.node && isWired(value.node, 0)) return true;
        if (value.node && !relevance.has(value.node) && !inFrames(value.env, depth)) return false;
        return inAny(() => suspectsOf(value), depth);
      case "list":
        return value.items.some((values) => inAny(values, depth));
      default:
        return false;
    }
  };

  return {
    mail: (values) => values.some((value) => carries(value, 0)),
    isHandedMail: cached((site: Site) => handed(site, -1)),
  };
}
