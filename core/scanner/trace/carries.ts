import { ts } from "ts-morph";
import { GENERATED } from "../source/generated.js";
import { findDeclaration } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { cached, keyOf, unwrap } from "../source/syntax.js";
import { withSmallBudget } from "../values/budget.js";
import { everyMember } from "../values/members.js";
import type { Env, Fn, ObjectValue, Site, Value } from "../values/value.js";
import type { Hints } from "./hints.js";
import { providerOf } from "./sinks.js";

const MAX_DEPTH = 3;

/** Taint analysis: a call is worth following only if mail code can flow into it. */
export interface MailTaint {
  /** Whether any of these values is mail code, or was given some. */
  mail(values: Value[]): boolean;
  isHandedMail(site: Site): boolean;
}

export function createMailTaint(relevance: Relevance, hints: Hints): MailTaint {
  const inAny = (values: () => Value[], depth: number): boolean =>
    depth < MAX_DEPTH && withSmallBudget(() => values().some((value) => carries(value, depth + 1)));

  /** Calls known to receive mail code. Manual dependency injection nests these deeper than MAX_DEPTH. */
  const wired = new Map<ts.Node, WeakSet<object>>();

  const handed = (site: Site, depth: number): boolean => {
    const { node, env = node } = site;
    if (wired.get(node)?.has(env)) return true;
    if (!hints.suspectsIn(site).some((values) => inAny(values, depth))) return false;
    wired.set(node, (wired.get(node) ?? new WeakSet()).add(env));
    return true;
  };

  const isWired = (expression: ts.Node, depth: number): boolean => {
    const node = unwrap(expression);
    if (wired.has(node)) return true;
    if (depth > 2 * MAX_DEPTH) return false;
    if (ts.isObjectLiteralExpression(node)) return node.properties.some((item) => isWired(item, depth + 1));
    if (ts.isShorthandPropertyAssignment(node)) return isWired(node.name, depth);
    const holder = ts.isIdentifier(node) ? findDeclaration(node.text, node) : node;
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

  /** Most of an object's properties are data, so evaluate only those that may hold mail code. */
  const suspectsOf = (bag: ObjectValue): Value[] => {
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
