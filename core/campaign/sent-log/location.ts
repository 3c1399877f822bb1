import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { ancestors } from "../../host/detect/package-json.js";
import { readLeniently } from "../../host/detect/read-leniently.js";
import { hostPath } from "../../host/paths.js";
import { readTextFile } from "../../host/text-file.js";

const DEFAULT_LOG = ".sent-emails.jsonl";
/** The other logs that campaigns in this folder have used, one path a line. */
const OTHER_LOGS = join(".email", "sent-logs.txt");

export function sentLogFile(cwd: string, env: Env): string {
  return resolve(cwd, env.SENT_LOG_FILE || DEFAULT_LOG);
}

function listedLogs(cwd: string): string[] {
  const others = readTextFile(join(cwd, OTHER_LOGS))?.text.split("\n").filter(Boolean) ?? [];
  return [DEFAULT_LOG, ...others].map((path) => resolve(cwd, path));
}

export function knownSentLogs(cwd: string, env: Env): string[] {
  return [...new Set([...listedLogs(cwd), sentLogFile(cwd, env)])].filter((file) => existsSync(file));
}

/** Records the log's path, so that `forget` finds it. Returns a warning if that fails. */
export function rememberSentLog(cwd: string, file: string): string[] {
  try {
    if (listedLogs(cwd).includes(file)) return [];
    mkdirSync(dirname(join(cwd, OTHER_LOGS)), { recursive: true });
    appendFileSync(join(cwd, OTHER_LOGS), `${hostPath(cwd, file)}\n`);
    return [];
  } catch (error) {
    return [`\`forget\` will find ${file} only through SENT_LOG_FILE: ${messageOf(error)}`];
  }
}

/** Adds a rule for `path` to the .gitignore beside it, unless Git ignores it already. Returns what the user still has to do, if anything. */
function ignore(env: Env, path: string): string | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  if (!ancestors(folder).some((above) => existsSync(join(above, ".git")))) return undefined;
  // Undefined when Git is missing or fails.
  const ask = (...args: string[]): boolean | undefined => {
    const { status } = spawnSync("git", [...args, "--", `./${name}`], { cwd: folder, env, stdio: "ignore" });
    return status === 0 || status === 1 ? status === 0 : undefined;
  };
  if (ask("check-ignore", "--quiet")) return undefined;

  const text = readLeniently(folder, ".gitignore");
  const rule = name.replace(/[\\*?[\]]| $/g, "\\$&");
  const rules = text.split("\n").map((line) => line.trimEnd().replace(/^(!?)\/|\/$/g, "$1"));
  try {
    // A `!` rule means that the user wants the file tracked.
    if (!rules.includes(rule) && !rules.includes(`!${rule}`))
      appendFileSync(join(folder, ".gitignore"), `${/[^\n]$/.test(text) ? "\n" : ""}/${rule}\n`);
  } catch (error) {
    return `Add it to .gitignore, which can't be written from here: ${messageOf(error)}`;
  }
  if (ask("--literal-pathspecs", "ls-files", "--error-unmatch"))
    return "Git tracks it: take it out with `git rm -r --cached`.";
  return ask("check-ignore", "--quiet") === false ? "Check the rules in .gitignore." : undefined;
}

/** The log and the reports hold addresses. Returns a warning for each one that Git still doesn't ignore. */
export function keepOutOfGit(cwd: string, env: Env, logFile: string): string[] {
  return [logFile, join(cwd, ".email")].flatMap((path) => {
    const fix = ignore(env, path);
    return fix ? [`${hostPath(cwd, path)} holds addresses, and Git doesn't ignore it. ${fix}`] : [];
  });
}
