import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ancestors } from "../../host/detect/package-json.js";
import { readLeniently } from "../../host/detect/read-leniently.js";
import { hostPath } from "../../host/paths.js";
import { messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { Context } from "../../../actions/action.js";

/** Adds a rule for `path` to the .gitignore beside it, unless Git ignores it already. Says what is left to do, if anything. */
function ignore({ env }: Context, path: string): string | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  if (!ancestors(folder).some((above) => existsSync(join(above, ".git")))) return undefined;
  // Undefined where Git is missing or can't say.
  const ask = (...args: string[]): boolean | undefined => {
    const { status } = spawnSync("git", [...args, "--", `./${name}`], { cwd: folder, env, stdio: "ignore" });
    return status === 0 || status === 1 ? status === 0 : undefined;
  };
  if (ask("check-ignore", "--quiet")) return undefined;

  const text = readLeniently(folder, ".gitignore");
  const rule = name.replace(/[\\*?[\]]| $/g, "\\$&");
  const rules = text.split("\n").map((line) => line.trimEnd().replace(/^(!?)\/|\/$/g, "$1"));
  try {
    // Whoever wrote a rule against ignoring it meant that.
    if (!rules.includes(rule) && !rules.includes(`!${rule}`))
      appendFileSync(join(folder, ".gitignore"), `${/[^\n]$/.test(text) ? "\n" : ""}/${rule}\n`);
  } catch (error) {
    return `Add it to .gitignore, which can't be written from here: ${messageOf(error)}`;
  }
  if (ask("--literal-pathspecs", "ls-files", "--error-unmatch"))
    return "Git tracks it: take it out with `git rm -r --cached`.";
  return ask("check-ignore", "--quiet") === false ? "Check the rules in .gitignore." : undefined;
}

/** The log and the reports hold addresses. Gives a warning for each that Git may still take. */
export function keepOutOfGit(context: Context, logFile: string): string[] {
  return [logFile, join(context.cwd, ".email")].flatMap((path) => {
    const cure = ignore(context, path);
    return cure ? [`${hostPath(context.cwd, path)} holds addresses, and Git doesn't ignore it. ${cure}`] : [];
  });
}
