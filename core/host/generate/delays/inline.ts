import type { Strategy } from "./strategy.js";

export const inline: Strategy = {
  name: "inline",
  delay: "inline",
  label: "Timers in your app's own process; nothing else to run",
  words: /\b(inline|timers?|settimeout)\b/i,
};
