import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** A path on the command line: from where the command was run, or failing that from `--cwd`. */
export function givenPath(typed: string, { invokedIn, cwd }: { invokedIn: string; cwd: string }): string {
  const fromShell = resolve(invokedIn, typed);
  return existsSync(fromShell) ? fromShell : resolve(cwd, typed);
}
