import type { Answers, AnswersTo, Context, Questions } from "../actions/action.js";
import { needsInput } from "../actions/needs-input.js";
import type { Question } from "../actions/question.js";
import type { EmailError } from "../scaffolds/runtime/mail/errors.js";

function unanswered(open: Question[]): EmailError {
  const flags = open.map(({ flag }) => flag).join(", ");
  const defaults = open.every((question) => question.default !== undefined)
    ? ", or --yes for the defaults"
    : "";
  return needsInput(`An answer is missing: ${flags}.`, `Pass ${flags}${defaults}.`, open);
}

export function createAnswers(
  questions: Questions,
  given: AnswersTo<Questions>,
  context: Context,
): Answers<Questions> {
  return {
    given,
    async need<Key extends string>(wanted: Record<Key, Partial<Question>>) {
      const answers = { ...given };
      const open: Question[] = [];
      for (const [key, adjustments] of Object.entries<Partial<Question>>(wanted)) {
        const base = questions[key];
        if (!base || answers[key] !== undefined) continue;
        const question = { ...base, ...adjustments };
        if (context.yes && question.default !== undefined) answers[key] = question.default;
        else if (context.terminal.interactive) answers[key] = await context.terminal.ask(question);
        else open.push(question);
      }
      if (open.length > 0) throw unanswered(open);
      // Each wanted key has just been filled.
      return answers as Pick<AnswersTo<Questions>, Key>;
    },
  };
}
