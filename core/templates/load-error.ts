import { SourceMap } from "node:module";
import { dirname, resolve } from "node:path";
import type { BuildFailure } from "esbuild";
import { EmailError, type ErrorCode, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import { hostPath } from "../host/paths.js";
import { OWN_RUNTIME } from "./packages.js";

/** The bundle's file name in a stack trace. */
export const BUNDLE_NAME = "email-template-bundle";

export interface Place {
  /** Absolute. */
  file: string;
  line?: number;
  column?: number;
}

function errorAt(
  code: ErrorCode,
  { file, ...position }: Place,
  root: string,
  text: string,
  hint: string,
): EmailError {
  const shown = hostPath(root, file);
  const where = [shown, position.line].filter(Boolean).join(":");
  return new EmailError(code, `${where}: ${text}`, hint, { file: shown, ...position });
}

function isBuildFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && "errors" in error && Array.isArray(error.errors);
}

/** Turns what esbuild threw for the template in `file` into an error with the file and line at fault. */
export function buildError(error: unknown, file: string, root: string): unknown {
  const [first] = isBuildFailure(error) ? error.errors : [];
  if (!first) return error;
  if (isEmailError(first.detail)) return first.detail;
  const { location, text } = first;
  const place = location && {
    file: resolve(dirname(file), location.file),
    line: location.line,
    column: location.column + 1,
  };
  const hint = text.startsWith("Could not resolve")
    ? "Install that package, or correct the path. An alias needs `paths` in tsconfig.json."
    : "Correct it there.";
  return errorAt("template_error", place ?? { file }, root, text.replace(/ in "components:[^"]*"/, ""), hint);
}

/** The innermost frame that lies in the host's own code. */
function placeOf(error: unknown, file: string, sourceMap: string): Place {
  const map = new SourceMap(JSON.parse(sourceMap));
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  for (const [, line, column] of stack.matchAll(new RegExp(`${BUNDLE_NAME}:(\\d+):(\\d+)`, "g"))) {
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry) || /node_modules|^<stdin>/.test(entry.originalSource)) continue;
    const source = resolve(dirname(file), decodeURIComponent(entry.originalSource));
    if (dirname(source) === OWN_RUNTIME) continue;
    return { file: source, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
  }
  return { file };
}

/** Gives an error from loading or rendering the template in `file` the file and line that threw it. */
export function runError(error: unknown, file: string, root: string, sourceMap: string): EmailError {
  if (isEmailError(error) && error.code === "missing_props") return error;
  const rendering = isEmailError(error) && error.code === "render_failed";
  const cause = rendering ? error.cause : error;
  const place = placeOf(cause, file, sourceMap);
  return rendering
    ? errorAt(error.code, place, root, messageOf(cause), error.hint)
    : errorAt("template_error", place, root, messageOf(cause), "It threw while loading. Correct it there.");
}
