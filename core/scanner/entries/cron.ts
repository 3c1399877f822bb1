import { ts } from "ts-morph";
import { enclosingFunction, nameOf, unwrap } from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { field } from "../values/members.js";
import { ofKind, texts } from "../values/value.js";
import { type EntryRule, entry } from "./rule.js";
import { decorator, handlersOf, nameIn } from "./support.js";

const PACKAGES = /^(node-cron|cron|croner|node-schedule|@netlify\/functions)$/;

/** node-cron, cron, Croner, node-schedule, `setInterval` and NestJS's schedule. */
export const cron: EntryRule = {
  call(call) {
    const { callee, site, args, arg } = call;
    if (callee.module === "global" && callee.path === "setInterval") {
      return [
        entry(
          "cron",
          `setInterval ${site.node.arguments?.[1]?.getText() ?? ""}`.trim(),
          site.node,
          handlersOf(call),
        ),
      ];
    }
    if (!PACKAGES.test(callee.module) && callee.path !== "Deno.cron") return undefined;
    const handlers = [...handlersOf(call), ...callables(field(arg(0), "onTick"))];
    const given = texts([...args.flatMap((item) => item()), ...field(arg(0), "cronTime", "rule")]);
    const label = given.find((text) => /^@|\S \S+ \S/.test(text)) ?? nameIn(site, 0) ?? nameOf(site.node);
    return handlers.length > 0 ? [entry("cron", label, site.node, handlers)] : undefined;
  },
  method({ fn, decorators }) {
    const site = decorator(decorators, /^(Cron|Interval|Timeout)$/);
    if (!site) return [];
    const isTimer = !decorator(decorators, /^Cron$/);
    const label = isTimer ? nameOf(fn.node) : (nameIn(site, 0) ?? nameOf(fn.node));
    return [entry("cron", label, site.node, [fn])];
  },
};

/** Gives `tick` for both `tick` and `() => tick()`. */
function scheduled(argument: ts.Node): ts.Node {
  const body = ts.isArrowFunction(argument) && unwrap(argument.body);
  return body && ts.isCallExpression(body) ? body.expression : argument;
}

/**
 * A function that schedules itself with `setTimeout`. If it takes arguments, or does so in a `catch`, it is a retry.
 */
export const polling: EntryRule = {
  call({ callee, site: { node, env } }) {
    const [first] = node.arguments ?? [];
    if (callee.module !== "global" || callee.path !== "setTimeout" || !first) return undefined;
    const owner = enclosingFunction(node);
    if (owner?.parameters.length !== 0 || ts.findAncestor(node, ts.isCatchClause)) return undefined;
    const handlers = ofKind("function", evaluate(scheduled(first), env)).filter((fn) => fn.node === owner);
    return handlers.length > 0
      ? [{ ...entry("cron", `loop ${nameOf(owner)}`, owner, handlers), isLoop: true }]
      : undefined;
  },
};
