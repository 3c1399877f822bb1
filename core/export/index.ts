import { basename, dirname, isAbsolute, relative } from "node:path";
import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { hostPath } from "../host/paths.js";
import { applyFolderPlan, type FolderPlan, RECORD_FILE } from "../host/plan/folder.js";
import { findTemplate } from "../templates/find.js";
import { listTemplates, type TemplateFile } from "../templates/list.js";
import { loadTemplate } from "../templates/load.js";
import { createProject, requiredProps } from "../templates/props.js";
import { type Settings, targetFor } from "./targets.js";

export type { Delimiters } from "./document/parts.js";

export interface Job extends Settings {
  cwd: string;
  env: Env;
  /** The folder of templates. */
  dir: string;
  /** Empty for all. */
  names: string[];
}

interface Problem {
  template: string;
  code: string;
  file: string;
  line?: number;
  message: string;
  hint: string;
}

export interface Exported {
  plan: FolderPlan;
  templates: string[];
  problems: Problem[];
  warnings: string[];
  /** The host's files that the export was built from. */
  sources: string[];
}

function problemOf(thrown: unknown, { name, file }: TemplateFile, cwd: string): Problem {
  const shown = hostPath(cwd, file);
  const error = isEmailError(thrown)
    ? thrown
    : new EmailError(
        "not_exportable",
        `${shown}: ${messageOf(thrown)}`,
        "Check that `email-automater render` can render it.",
      );
  const { code, message, hint, details } = error;
  const line = typeof details.line === "number" ? { line: details.line } : {};
  return { template: name, code, file: String(details.file ?? shown), ...line, message, hint };
}

/** Paths are reported relative to `cwd`, or to the parent of `out` if `out` is outside `cwd`. */
function placeOf(cwd: string, out: string): { root: string; folder: string } {
  const path = relative(cwd, out);
  if (isAbsolute(path) || path.split(/[\\/]/)[0] === "..")
    return { root: dirname(out), folder: basename(out) };
  return { root: cwd, folder: hostPath(cwd, out) || "." };
}

/** Plans each template's files. A template that fails is reported as a problem, and keeps its existing files. */
export async function exportTemplates(job: Job, onTemplate: (name: string) => void): Promise<Exported> {
  const { cwd, dir, env, names } = job;
  const listed = listTemplates(dir);
  const named = new Map(names.map((name) => findTemplate(dir, name)).map((found) => [found.name, found]));
  const wanted = names.length > 0 ? [...named.values()] : listed;
  if (wanted.length === 0)
    throw new EmailError(
      "no_templates",
      `There are no templates in ${dir}.`,
      "Name their folder with --template-dir.",
    );
  const allNames = listed.map(({ name }) => name);
  const target = targetFor(job, allNames);
  const required = requiredProps(wanted.map(({ file }) => file));
  const project = createProject();
  const files: Record<string, string> = {};
  const result: Omit<Exported, "plan"> = { templates: [], problems: [], warnings: [], sources: [] };

  for (const found of wanted) {
    const { name, file } = found;
    onTemplate(name);
    try {
      const twin = allNames.find((other) => target.identity(other) === target.identity(name)) ?? name;
      if (twin !== name)
        throw new EmailError(
          "name_clash",
          `${name} and ${twin} would be exported under one name.`,
          "Rename one of them.",
        );
      if (found.placeholder && job.format !== "html") {
        result.warnings.push(`${name} is a placeholder, and is left out until its copy is written.`);
        continue;
      }
      const template = await loadTemplate(found, { root: cwd, env, required: required.get(file) ?? [] });
      result.sources.push(...template.sources);
      const written = await target.write(template, project);
      Object.assign(files, written.files);
      result.warnings.push(...written.warnings);
      result.templates.push(name);
    } catch (error) {
      result.problems.push(problemOf(error, found, cwd));
    }
  }

  const failed = result.problems.map(({ template }) => target.stem(template));
  const keeps = (file: string): boolean =>
    names.length > 0 ||
    !target.ending.test(file) ||
    (file === target.shared ? failed.length > 0 : failed.includes(file.replace(target.ending, "")));
  const { root, folder } = placeOf(cwd, job.out);
  return {
    ...result,
    warnings: [...new Set(result.warnings)],
    plan: { root, folders: { [folder]: files }, keeps },
  };
}

/** The files that writing this export would add, change or remove. */
export function staleFiles({ plan }: Exported): string[] {
  const { changes } = applyFolderPlan(plan, { dryRun: true, force: true });
  return changes.map(({ path }) => path).filter((path) => !path.endsWith(RECORD_FILE));
}
