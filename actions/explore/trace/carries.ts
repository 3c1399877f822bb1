import { GENERATED } from "../source/generated.js";
import type { Relevance } from "../source/relevance.js";
import { argumentsOf } from "../values/calls.js";
import { everyMember } from "../values/members.js";
import type { Env, Lazy, Value } from "../values/value.js";
import { providerOf } from "./sinks.js";

const MAX_DEPTH = 3;

/** Whether a value is mail code, or was handed some. It is what makes a call into other code worth following. */
export function carriesMail(values: Value[], relevance: Relevance, depth = 0): boolean {
  if (depth > MAX_DEPTH) return false;
  const inAny = (items: Lazy[] | undefined): boolean =>
    !!items?.some((item) => carriesMail(item(), relevance, depth + 1));
  const inFrames = (env: Env): boolean => !!env && (inAny(env.args) || inFrames(env.parent));
  return values.some((value) => {
    switch (value.kind) {
      case "opaque":
        return value.module === GENERATED || providerOf(value) !== undefined;
      case "text":
        return depth === 0 && relevance.hasWord(value.text);
      case "function":
        return (
          relevance.has(value.node) ||
          inFrames(value.env) ||
          (!!value.self && carriesMail([value.self], relevance, depth))
        );
      case "class":
        return relevance.has(value.node) || inFrames(value.env);
      case "instance":
        return relevance.has(value.of.node) || inAny(value.site && argumentsOf(value.site));
      case "object":
        if (value.node && !relevance.has(value.node) && !inFrames(value.env)) return false;
        return inAny([() => everyMember([value])]);
      case "list":
        return inAny(value.items);
      default:
        return false;
    }
  });
}
