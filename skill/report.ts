import { posix } from "node:path";
import type { Result, Terminal } from "../actions/action.js";
import type { Applied } from "../core/host/plan/apply.js";
import { type ErrorCode, isEmailError, messageOf } from "../scaffolds/runtime/mail/errors.js";

type Paint = Terminal["paint"];

export interface Failure {
  code: ErrorCode;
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

const MARKS = { create: "+", update: "~", merge: "~", delete: "-", keep: "=", conflict: "!" };
const COLOURS = {
  create: "green",
  update: "yellow",
  merge: "yellow",
  delete: "red",
  keep: "dim",
  conflict: "red",
} as const;

type Change = Applied["changes"][number];

function noteOn({ action, carriedFrom, moved }: Change): string | undefined {
  if (action === "keep") return "yours, kept";
  if (action === "merge")
    return carriedFrom ? `with your edits from ${carriedFrom.join(", ")}` : "merged with your edits";
  if (action !== "conflict") return undefined;
  return moved
    ? "left as it is: the code that you edited has moved"
    : "left as it is: your edits meet this change";
}

/** Where our change is far larger than the user's edit, it is less work to make the edit again. */
function isEasierToRedo({ diff = "", edit, moved }: Change): boolean {
  return moved !== undefined || (edit !== undefined && edit.length * 3 < diff.length);
}

/** What the user still has to do about a file. */
function taskFor(change: Change): string[] {
  const { action, path, unused, moved } = change;
  if (unused)
    return [
      `${path} is no longer used, so your edit to it does nothing. Move the edit, and delete the file.`,
    ];
  if (action !== "conflict") return [];
  if (!isEasierToRedo(change)) {
    return [
      `${path}: the diff is our change. Make it by hand, then run \`email-automater upgrade --resolved ${path}\`.`,
    ];
  }
  const place = !moved
    ? "in the new file"
    : moved.to
      ? `where its code is now, most likely in ${moved.to}`
      : "where its code is now";
  const shown = change.edit ? "the diff is your edit" : "find your edit with git";
  return [
    `${path}: ${shown}. Delete the file, run \`email-automater upgrade\`, and make the edit again ${place}.`,
  ];
}

function diffLines(diff: string | undefined, paint: Paint): string[] {
  const lines = diff?.trimEnd().split("\n").slice(2) ?? [];
  return lines.map(
    (line) => `      ${paint[line[0] === "+" ? "green" : line[0] === "-" ? "red" : "dim"](line)}`,
  );
}

/** One line a file, but one for a whole folder of the runtime's that is new, kept or removed. */
function changeLines(changes: Applied["changes"], paint: Paint): string[] {
  const groups = new Map<string, Applied["changes"]>();
  for (const change of [...changes].sort((a, b) => a.path.localeCompare(b.path))) {
    const inRuntime =
      ["create", "keep", "delete"].includes(change.action) &&
      /utils\/email\/|skills\/email\//.test(change.path);
    const key = inRuntime ? `${change.action} ${posix.dirname(change.path)}` : change.path;
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  return [...groups.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const folder = `${posix.dirname(first.path)}/`;
    const name = others.length > 0 ? `${folder} ${paint.dim(`(${others.length + 1} files)`)}` : first.path;
    const note = noteOn(first);
    return [
      `  ${paint[COLOURS[first.action]](MARKS[first.action])} ${name}${note ? paint.dim(` (${note})`) : ""}`,
      ...diffLines(isEasierToRedo(first) ? first.edit : first.diff, paint),
    ];
  });
}

function appliedText(
  { changes, packages, packageManager, install }: Applied,
  dryRun: boolean,
  paint: Paint,
): string {
  const changed = changes.some(({ action }) => action !== "keep" && action !== "conflict");
  const title = changed
    ? dryRun
      ? "Would change:"
      : "Changed:"
    : changes.some(({ action }) => action === "conflict")
      ? "Still to merge:"
      : "Nothing to change.";
  const lines = [paint.bold(title), ...changeLines(changes, paint), ...changes.flatMap(taskFor)];
  if (changes.some(({ action, path }) => action === "conflict" && path.includes("utils/email/")))
    lines.push(
      "A limit, a time-out or the unsubscribe page needs no edit: set an option (docs/runtime.md, Options).",
    );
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
