import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";

const MAX_JSON_DEPTH = 64;

function refuseDeepNesting(text: string, label: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.)*"?|[[\]{}]/g)) {
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    if (depth > MAX_JSON_DEPTH) {
      throw new EmailError("too_deep", `${label} nests deeper than ${MAX_JSON_DEPTH} levels.`, "Flatten it.");
    }
  }
}

/** Parses a user's JSON, and names the line and column of a fault. `comments` is for files such as tsconfig.json. */
export function parseJson(text: string, label: string, { comments = false } = {}): unknown {
  refuseDeepNesting(text, label);
  const errors: ParseError[] = [];
  const value = parse(text, errors, { disallowComments: !comments, allowTrailingComma: comments });
  const [fault] = errors;
  // JSON.parse keeps a `__proto__` key as plain data.
  if (!fault) return comments ? value : JSON.parse(text);
  const lines = text.slice(0, fault.offset).split("\n");
  const [line, column] = [lines.length, (lines.at(-1)?.length ?? 0) + 1];
  const reason = printParseErrorCode(fault.error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  throw new EmailError(
    "invalid_json",
    `${label} is not valid JSON: ${reason} at line ${line}, column ${column}.`,
    "Correct it there. JSON takes double quotes, and no comments or trailing commas.",
    { file: label, line, column },
  );
}
