import type { Patch } from "./bundle.js";
import type { Rule } from "./world.js";

/** Faults to put back, each with the rule that it must break. They show that the simulation can fail. */
export const BUGS: Record<string, { breaks: Rule; patches: Patch[] }> = {
  "lost-exit": {
    breaks: "serial order",
    patches: [{ file: "engine/create.ts", from: "addressQueue(work, address)", to: "work()" }],
  },
  "no-revision": {
    breaks: "serial order",
    patches: [{ file: "engine/trigger.ts", from: "seen: revision,", to: "" }],
  },
  "repeat-in-doubt": {
    breaks: "no mail twice",
    patches: [{ file: "mail/pipeline.ts", from: "!guarded || ", to: "" }],
  },
  "unguarded-opt-out": {
    breaks: "no late start",
    patches: [{ file: "stores/sql/sends.ts", from: /WHERE \$\{SUPPRESSED\} IS NULL/, to: "WHERE true" }],
  },
  "outage-counts": {
    breaks: "no failure for an outage",
    patches: [
      { file: "mail/retries.ts", from: /const spared = .*/, to: "const spared = false;" },
      // Harmless alone. It brings the failure within the reach of more seeds.
      { file: "mail/retries.ts", from: /MAX_ATTEMPTS = \d+/, to: "MAX_ATTEMPTS = 10" },
    ],
  },
  "kept-data": {
    breaks: "no needless secret",
    patches: [
      {
        file: "stores/sql/runs.ts",
        from: /THEN \$\{ERASED_DATA\} ELSE r\.data/,
        to: "THEN r.data ELSE r.data",
      },
    ],
  },
  "skip-when-busy": {
    breaks: "sent or listed",
    patches: [
      {
        file: "engine/execute-run.ts",
        from: "if (busyTurns < BUSY_TURNS) continue;",
        to: 'return ended(draft, "completed", now());',
      },
    ],
  },
  "lease-for-ever": {
    breaks: "all work ends",
    patches: [
      { file: "stores/sql/runs.ts", from: /AND lease_until <= \$\{now\}/, to: "AND lease_until = 0" },
    ],
  },
};
