import { join } from "node:path";
import { givenPath } from "../../../host/given-path.js";
import { EmailError } from "../../../scaffolds/runtime/errors.js";
import type { Context } from "../../action.js";
import { isFile } from "../engines/engine.js";
import { ENGINES, engineOf } from "../engines/index.js";
import type { CallSite, ScanResult } from "../result.js";
import type { Wanted } from "./convert.js";

/** The subject, where every call gives the same plain text. */
function subjectOf(calls: CallSite[]): string | undefined {
  const subjects = new Set(
    calls.map(({ subject }) => /^(["'`])((?:(?!\1|\$\{|\{\{)[^\\])*)\1$/.exec(subject ?? "")?.[2]),
  );
  return subjects.size === 1 ? [...subjects][0] : undefined;
}

export function checkFiles(typed: string[], context: Context): string[] {
  const files = typed.map((each) => {
    const file = givenPath(each, context);
    if (!isFile(file))
      throw new EmailError(
        "not_found",
        `${each} isn't a file.`,
        "Name template files, or none to migrate all that `email-automater explore` finds.",
      );
    if (engineOf(file)) return file;
    const known = ENGINES.flatMap(({ extensions }) => extensions).join(" ");
    throw new EmailError(
      "unknown_engine",
      `${each} isn't a template that can be migrated.`,
      `These can be: ${known}.`,
    );
  });
  return [...new Set(files)];
}

/** The given files, or else each template file that the scan found. */
export function chooseTemplates(
  root: string,
  given: string[],
  { templates, callSites }: ScanResult,
): Wanted[] {
  const found = templates.filter(({ line }) => line === undefined).map(({ file }) => join(root, file));
  return (given.length > 0 ? given : found).flatMap((file) => {
    const engine = engineOf(file);
    const calls = callSites.filter(({ templateFile }) => templateFile && join(root, templateFile) === file);
    return engine ? [{ file, engine, subject: subjectOf(calls) }] : [];
  });
}
