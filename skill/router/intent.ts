import { featuresOf } from "./features.js";
import { type Match, matchRequest, normalise } from "./match.js";
import { guess, type Model } from "./model.js";
import type { RoutedAction } from "./signals.js";

export interface Intent {
  action: RoutedAction;
  /** The table's words that call for it. Absent where it was the request as a whole. */
  phrase?: string;
}

const TERSE_WORDS = 4;
/** How sure the model must be: more to overrule one of the table's signals than to fill a gap. */
const LEAST_PROBABILITY = { gap: 0.35, signal: 0.55 };
const SECOND_ASK =
  /\b(and|then) (also )?(set|add|creat|mak|generat|build|preview|show|open|deploy|scan|find|analy|migrat|export|check|trigger)/;

/** In a terse request, or one that asks for two things, the first signal wins. Elsewhere it may be mere context. */
function tableDecides(text: string, match: Match): boolean {
  const words = text.split(" ").length;
  if (match.sort === "weak") return words <= 2;
  return words <= TERSE_WORDS || SECOND_ASK.test(text.slice(match.start + match.phrase.length));
}

export function intentOf(request: string, model: Model): Intent | undefined {
  const text = normalise(request);
  const match = matchRequest(text);
  if (match ? tableDecides(text, match) : !text.includes(" ")) return match;
  const { label, probability } = guess(model, featuresOf(text, match));
  const least = LEAST_PROBABILITY[match && match.sort !== "weak" ? "signal" : "gap"];
  if (label === "none" || label === match?.action || probability < least) return match;
  return { action: label };
}
