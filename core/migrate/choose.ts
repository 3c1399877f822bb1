import { basename, dirname, extname, join } from "node:path";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { ancestors } from "../host/detect/package-json.js";
import { workspaceApps } from "../host/detect/workspace.js";
import type { Host } from "../host/host.js";
import { hostPath } from "../host/paths.js";
import { isFile } from "../host/text-file.js";
import { engineOf } from "../scanner/engines/index.js";
import type { CallSite, ScanResult, Skipped } from "../scanner/result.js";
import { mainOf } from "./companions.js";
import type { MigrationInput } from "./draft.js";

/** The subject, if every call passes the same string literal. */
function subjectOf(calls: CallSite[]): string | undefined {
  const subjects = new Set(
    calls.map(({ subject }) => /^(["'`])((?:(?!\1|\$\{|\{\{)[^\\])*)\1$/.exec(subject ?? "")?.[2]),
  );
  return subjects.size === 1 ? [...subjects][0] : undefined;
}

/** The folder of the package that holds a file, from the host's root. */
function packageOf(root: string, file: string): string {
  return hostPath(root, ancestors(dirname(file)).find((dir) => isFile(join(dir, "package.json"))) ?? root);
}

/**
 * The given files, or else every template file that the scan found. A subject or plain-text file is skipped when its
 * HTML template is included. Templates that the app sends come first, so they get the first choice of names.
 */
export function chooseTemplates(
  root: string,
  given: string[],
  { templates, callSites, triggers, unreached }: ScanResult,
): { wanted: MigrationInput[]; skipped: Skipped[] } {
  const found = templates.filter(({ line }) => line === undefined).map(({ file }) => join(root, file));
  const sent = new Set([...triggers, ...unreached].flatMap(({ sends }) => sends));
  const isSent = (file: string): boolean => sent.has(hostPath(root, file));
  const files = (given.length > 0 ? given : found).toSorted((a, b) => Number(isSent(b)) - Number(isSent(a)));
  const [wanted, skipped]: [MigrationInput[], Skipped[]] = [[], []];
  const skip = (file: string, reason: string): number => skipped.push({ file: hostPath(root, file), reason });
  for (const file of files) {
    const [engine, owner] = [engineOf(file), mainOf(file)];
    const calls = callSites.filter(({ templateFile }) => templateFile && join(root, templateFile) === file);
    if (owner && files.includes(owner.main))
      skip(
        file,
        `the ${owner.part === "text" ? "plain-text part" : "subject"} of ${basename(owner.main)}${owner.part === "text" ? ", which now comes from the HTML" : ""}`,
      );
    else if (engine && given.length === 0 && !isSent(file) && packageOf(root, file) !== "")
      skip(
        file,
        `in the package ${packageOf(root, file)}, and no code was found to send it. Name it to migrate it`,
      );
    else if (engine) wanted.push({ file, engine, subject: subjectOf(calls) });
    else if (!/\.[cm]?[jt]sx?$/.test(file)) skip(file, `${extname(file)} files aren't converted`);
  }
  return { wanted, skipped };
}

/** Components must go into the app that sends them, because they need its packages and compiler settings. */
export async function refuseWorkspaceRoot(
  host: Host,
  wanted: MigrationInput[],
  skipped: Skipped[],
): Promise<void> {
  const passedOver = skipped.map(({ file }) => join(host.root, file)).filter(engineOf);
  const files = [...wanted.map(({ file }) => file), ...passedOver];
  const candidates = [...new Set(files.map((file) => packageOf(host.root, file)))];
  if (candidates.length === 0 || candidates.includes("") || !(await workspaceApps(host))) return;
  const hint = `Run it in the package that holds the templates: ${candidates.map((dir) => `--cwd ${dir}`).join(", then ")}.`;
  throw new EmailError("workspace_root", "This is a workspace's root, not an app.", hint, { candidates });
}
