import { confirm, input, select } from "@inquirer/prompts";
import type { Question } from "../actions/question.js";
import { EmailError, messageOf } from "../scaffolds/runtime/mail/errors.js";

async function askAsText(question: Question): Promise<string> {
  const { prompt: message, choices, labels } = question;
  if (question.type === "toggle")
    return String(await confirm({ message, default: question.default === true }));
  const fallback = question.default === undefined ? undefined : String(question.default);
  if (choices) {
    const width = Math.max(...choices.map((value) => value.length));
    const named = choices.map((value) => ({
      value,
      short: value,
      name: labels?.[value] ? `${value.padEnd(width)}  ${labels[value]}` : value,
    }));
    return select({ message, choices: named, default: fallback, pageSize: 15, loop: false });
  }
  const validate = (typed: string): string | true => {
    if (typed.trim() === "" && fallback === undefined) return "This needs an answer.";
    try {
      question.parse(typed.trim());
      return true;
    } catch (error) {
      return messageOf(error);
    }
  };
  return (await input({ message, default: fallback, validate })).trim();
}

export async function prompt<Value>(question: Question<Value>): Promise<Value> {
  try {
    return question.parse(await askAsText(question));
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "ExitPromptError") throw error;
    throw new EmailError("cancelled", "Cancelled. Nothing was changed.", "");
  }
}
