import { GENERATED } from "../source/generated.js";
import type { Relevance } from "../source/relevance.js";
import { cached } from "../source/syntax.js";
import { atAGlance } from "../values/budget.js";
import { everyMember } from "../values/members.js";
import type { Env, Fn, Site, Value } from "../values/value.js";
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

  const handed = (site: Site, depth: number): boolean =>
    hints.suspectsIn(site).some((values) => inAny(values, depth));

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
        if (value.node && !relevance.has(value.node) && !inFrames(value.env, depth)) return false;
        return inAny(() => everyMember([value]), depth);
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
