import { ts } from "ts-morph";
import { bare, enclosingFunction, nameOf } from "../source/syntax.js";
import { evaluate } from "../values/evaluate.js";
import { only } from "../values/value.js";
import { type EntryRule, entry } from "./rule.js";

/** `tick`, from `tick` or `() => tick()`. */
function scheduled(argument: ts.Node): ts.Node {
  const body = ts.isArrowFunction(argument) && bare(argument.body);
  return body && ts.isCallExpression(body) ? body.expression : argument;
}

/** A function that sets a timer for itself. One that takes arguments, or does so on an error, is a retry. */
export const polling: EntryRule = {
  call({ callee, site: { node, env } }) {
    const [first] = node.arguments ?? [];
    if (callee.module !== "global" || callee.path !== "setTimeout" || !first) return undefined;
    const owner = enclosingFunction(node);
    if (owner?.parameters.length !== 0 || ts.findAncestor(node, ts.isCatchClause)) return undefined;
    const handlers = only("function", evaluate(scheduled(first), env)).filter((fn) => fn.node === owner);
    return handlers.length > 0
      ? [{ ...entry("cron", `loop ${nameOf(owner)}`, owner, handlers), isLoop: true }]
      : undefined;
  },
};
