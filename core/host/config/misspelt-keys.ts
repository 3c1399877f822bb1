import { distance } from "fastest-levenshtein";
import type { Problem } from "../../../scaffolds/runtime/config/check.js";
import { jsonPath } from "../../../scaffolds/runtime/config/parse.js";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { keysAt, type Place } from "./walk.js";

/** Names that people may guess for a field, or know from other tools. */
const OTHER_NAMES: Record<string, string[]> = {
  thenSteps: ["then", "iftrue", "truesteps"],
  elseSteps: ["else", "otherwise", "iffalse", "falsesteps"],
  duration: ["delay", "wait", "for", "after"],
  timeout: ["duration"],
  timezone: ["tz", "zone"],
  cron: ["schedule", "expression"],
  operator: ["op"],
  props: ["data", "variables"],
  template: ["templateid", "templatename"],
  event: ["eventname"],
  exitOn: ["exit", "exitevents", "cancelon", "stopon"],
  sendWindow: ["window"],
  enabled: ["disabled", "active", "paused"],
  adapter: ["provider"],
};

const plain = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");
const letters = (key: string): string => [...key].sort().join("");

// Stricter than a "did you mean", because a user's own keys, such as `note` beside `name`, are allowed.
function isTypoOf(typed: string, key: string): boolean {
  if (typed.length > 40 || /^(x-|[_$/])/.test(typed)) return false;
  const [written, meant] = [plain(typed), plain(key)];
  const typos = distance(written, meant);
  const allowed = meant.length >= 8 ? 2 : Number(meant.length >= 4);
  const swapped = typos === 2 && letters(written) === letters(meant);
  return typos <= allowed || swapped || OTHER_NAMES[key]?.includes(written) === true;
}

/** An unknown key is ignored, so `elseStep` would drop a branch in silence. */
export function misspeltKeys(place: Place): Problem[] {
  const { known, unknown } = keysAt(place);
  const absent = known.filter((key) => readPath(place.value, key) === undefined);
  return Object.keys(unknown).flatMap((typed) => {
    const meant = absent.find((key) => isTypoOf(typed, key));
    if (meant === undefined) return [];
    const hint = `Did you mean "${meant}"? If the key is your own, call it "x-${typed}".`;
    return [{ path: jsonPath([...place.keys, typed]), message: `Unknown key "${typed}"`, hint }];
  });
}
