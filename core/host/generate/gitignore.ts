import { existsSync } from "node:fs";
import { join } from "node:path";
import ignore from "ignore";
import { ancestors } from "../detect/package-json.js";
import { readLeniently } from "../detect/read-leniently.js";
import { hostPath } from "../paths.js";
import type { FileChange } from "../plan/plan.js";
import { appended } from "./env-example.js";

const EXAMPLE = ".env.example";

const PRIVATE = [
  { path: ".email/", about: "Local mail state: the outbox and the run database" },
  { path: ".sent-emails.jsonl", about: "The campaigns' sent log, which holds addresses" },
];

/** Whether a wide rule such as Next.js's `.env*` hides the example, in the app or above it in its repository. */
function hidesExample(root: string): boolean {
  const folders = ancestors(root);
  const top = folders.findIndex((folder) => existsSync(join(folder, ".git")));
  // The nearest file that has a rule for it decides.
  for (const folder of folders.slice(0, Math.max(top, 0) + 1)) {
    const text = readLeniently(folder, ".gitignore");
    // Whoever wrote its very name meant it.
    if (/^\/?\.env\.example\s*$/m.test(text)) return false;
    const verdict = ignore()
      .add(text)
      .test(hostPath(folder, join(root, EXAMPLE)));
    if (verdict.ignored || verdict.unignored) return verdict.ignored;
  }
  return false;
}

export function planGitignore(root: string): FileChange[] {
  return appended(root, ".gitignore", (text) => {
    const rules = ignore().add(text);
    const undecided = PRIVATE.filter(({ path }) => !rules.ignores(path) && !rules.test(path).unignored);
    return [
      ...undecided.flatMap(({ path, about }) => [`# ${about}`, path]),
      ...(hidesExample(root) ? ["# The names of the app's settings, with no secrets", `!${EXAMPLE}`] : []),
    ];
  });
}
