import { posix } from "node:path";
import type { Result, Terminal } from "../actions/action.js";
import type { Applied } from "../host/plan/apply.js";
import { isEmailError, messageOf } from "../scaffolds/runtime/errors.js";

type Paint = Terminal["paint"];

export interface Failure {
  code: string;
  message: string;
  hint: string;
  [detail: string]: unknown;
}

export function failureOf(error: unknown): Failure {
  if (isEmailError(error))
    return { ...error.details, code: error.code, message: error.message, hint: error.hint };
  return { code: "unexpected", message: messageOf(error), hint: "Run it again with DEBUG=1 to see where." };
}

export function exitCodeOf({ code }: Failure): number {
  if (code === "cancelled") return 130;
  return code === "usage" || code === "needs_input" ? 2 : 1;
}

export function failureText({ code, message, hint, questions }: Failure, paint: Paint): string {
  if (code === "cancelled") return `${message}\n`;
  const asked = (Array.isArray(questions) ? questions : []).map(
    ({ flag, prompt, choices }) => `  ${flag}  ${prompt}${choices ? ` (${choices.join(", ")})` : ""}`,
  );
  return `${[`${paint.red("Error:")} ${message}`, ...asked, hint].filter(Boolean).join("\n")}\n`;
}

const MARKS = { create: "+", update: "~", delete: "-", keep: "=" };
const COLOURS = { create: "green", update: "yellow", delete: "red", keep: "dim" } as const;

/** One line a file, but one for a whole folder of the runtime's that is new. */
function changeLines(changes: Applied["changes"], paint: Paint): string[] {
  const groups = new Map<string, Applied["changes"]>();
  for (const change of [...changes].sort((a, b) => a.path.localeCompare(b.path))) {
    const inRuntime = change.action === "create" && change.path.includes("utils/email/");
    const key = inRuntime ? `${posix.dirname(change.path)}/` : change.path;
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  return [...groups].flatMap(([folder, [first, ...others]]) => {
    if (!first) return [];
    const name = others.length > 0 ? `${folder} ${paint.dim(`(${others.length + 1} files)`)}` : first.path;
    const note = first.action === "keep" ? paint.dim(" (yours, kept)") : "";
    return `  ${paint[COLOURS[first.action]](MARKS[first.action])} ${name}${note}`;
  });
}

function appliedText(
  { changes, packages, packageManager, install }: Applied,
  dryRun: boolean,
  paint: Paint,
): string {
  const changed = changes.some(({ action }) => action !== "keep");
  const title = changed ? (dryRun ? "Would change:" : "Changed:") : "Nothing to change.";
  const lines = [paint.bold(title), ...changeLines(changes, paint)];
  const verb = install === "done" ? "Installed" : dryRun ? "Would add" : "Added";
  if (packages.length > 0)
    lines.push(`${paint.bold(`${verb}:`)} ${packages.map(({ name }) => name).join(", ")}`);
  if (install === "needed" && !dryRun)
    lines.push(`Run \`${packageManager} install\` to install the packages.`);
  return lines.join("\n");
}

export function resultText(
  result: Result,
  applied: Applied | undefined,
  dryRun: boolean,
  paint: Paint,
): string {
  const blocks = [
    applied && appliedText(applied, dryRun, paint),
    result.text?.trimEnd(),
    result.warnings?.map((warning) => `${paint.yellow("Warning:")} ${warning}`).join("\n"),
    result.next && !dryRun && `${paint.cyan("Next:")} ${result.next}`,
  ].filter(Boolean);
  return blocks.length > 0 ? `${blocks.join("\n\n")}\n` : "";
}

export function resultJson(
  result: Result,
  applied: Applied | undefined,
  dryRun: boolean,
): Record<string, unknown> {
  const { data, warnings, next, failure } = result;
  const changes = applied && {
    dryRun,
    changes: applied.changes,
    packages: applied.packages,
    install: applied.install,
  };
  return {
    ok: !failure,
    ...changes,
    ...(warnings?.length ? { warnings } : {}),
    ...(next ? { next } : {}),
    ...data,
    ...(failure ? { error: failure } : {}),
  };
}
