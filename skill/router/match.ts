import { ROUTED_ACTIONS, type RoutedAction, SIGNALS, type Signals } from "./signals.js";

export interface Match {
  action: RoutedAction;
  phrase: string;
  start: number;
  sort: keyof Signals;
}

/** The start of a request says what it is for, and a bound keeps matching quick. */
const MAX_CHARACTERS = 2000;
const GAP = "(?:[^\\s,.;]+ ){0,5}?";

function matchesOf(text: string, sort: keyof Signals): Match[] {
  return ROUTED_ACTIONS.flatMap((action) =>
    SIGNALS[action][sort].flatMap((pattern) => {
      const found = new RegExp(`\\b(?:${pattern.replaceAll("…", GAP)})\\b`).exec(text);
      return found ? [{ action, phrase: found[0], start: found.index, sort }] : [];
    }),
  );
}

/** By position, then the longer phrase, then the table's order. */
function earliest(matches: Match[]): Match | undefined {
  return matches.sort((a, b) => a.start - b.start || b.phrase.length - a.phrase.length)[0];
}

/** In "invoice flow" or "sequence editor", the last noun is the thing and the first only describes it. */
function headNoun(noun: Match, nouns: Match[]): Match {
  const next = earliest(nouns.filter(({ start }) => start === noun.start + noun.phrase.length + 1));
  return next ? headNoun(next, nouns) : noun;
}

export function normalise(request: string): string {
  return request.slice(0, MAX_CHARACTERS).toLowerCase().replace(/\s+/g, " ").trim();
}

/** The table's verdict on a normalised request. */
export function matchRequest(text: string): Match | undefined {
  if (text === "") return undefined;
  const [nouns, forms] = [matchesOf(text, "nouns"), matchesOf(text, "forms")];
  const first = earliest([...matchesOf(text, "verbs"), ...nouns, ...forms]);
  if (first) return first.sort === "nouns" ? (earliest(forms) ?? headNoun(first, nouns)) : first;
  const weak = matchesOf(text, "weak");
  const things = weak.filter(
    ({ phrase }) => !/^(set|scaffold|configur|install|generat|send(?!grid))/.test(phrase),
  );
  return earliest(things) ?? earliest(weak);
}
