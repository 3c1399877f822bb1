import { EmailError } from "../scaffolds/runtime/mail/errors.js";
import type { Question } from "./question.js";

/** The reply that lists open questions. The CLI exits 2. */
export function needsInput(message: string, hint: string, open: Question[]): EmailError {
  const questions = open.map((question) => ({
    flag: question.flag,
    prompt: question.prompt,
    choices: question.choices ?? null,
    default: question.default ?? null,
  }));
  return new EmailError("needs_input", message, hint, { questions });
}
