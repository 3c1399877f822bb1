import { didYouMean } from "../core/host/suggest.js";
import { EmailError } from "../scaffolds/runtime/mail/errors.js";

/** One definition gives the flag, the prompt, the line in `--help` and the `needs_input` reply. */
export interface Question<Value = unknown> {
  /** `--provider`; `--no-open` for a toggle that is on by default; `NAME` for an argument. */
  flag: string;
  prompt: string;
  type: "text" | "toggle" | "list";
  choices?: readonly string[];
  /** A few words beside a choice in the prompt. */
  labels?: Readonly<Record<string, string>>;
  default?: Value;
  /** Turns what was typed into the answer, or throws `wrongCall`. A list's items pass through one by one. */
  parse(typed: string): Value;
}

type Basics<Value> = Pick<Question<Value>, "flag" | "prompt" | "default">;

/** A mistake in the command line itself: the CLI exits 2. */
export function wrongCall(message: string, hint: string): EmailError {
  return new EmailError("usage", message, hint);
}

export function text(question: Basics<string> & { parse?: (typed: string) => string }): Question<string> {
  return { type: "text", parse: (typed) => typed, ...question };
}

/** An answer that `parse` turns into any other type, such as a number or parsed JSON. */
export function parsed<Value>(question: Basics<Value> & Pick<Question<Value>, "parse">): Question<Value> {
  return { type: "text", ...question };
}

export function choice<const Value extends string>(
  question: Basics<NoInfer<Value>> & { choices: readonly Value[]; labels?: Readonly<Record<string, string>> },
): Question<Value> {
  const parse = (typed: string): Value => {
    const match = question.choices.find((candidate) => candidate.toLowerCase() === typed.toLowerCase());
    if (match !== undefined) return match;
    const hint = `${didYouMean(typed, question.choices)}Use one of: ${question.choices.join(", ")}.`;
    throw wrongCall(`${question.flag} can't be ${JSON.stringify(typed)}.`, hint);
  };
  return { type: "text", parse, ...question };
}

export function toggle(question: Basics<boolean>): Question<boolean> {
  return { type: "toggle", parse: (typed) => typed === "true", ...question };
}

/** A flag that may be repeated, or the remaining arguments. */
export function list(question: Basics<string[]>): Question<string[]> {
  return { type: "list", parse: (typed) => [typed], ...question };
}

/** An unset shell variable must not pass for a flag that was left out. */
export function filled(flag: string, prompt: string): Question<string> {
  function parse(typed: string): string {
    if (typed.trim() === "") throw wrongCall(`${flag} is empty.`, "Give it a value, or leave it out.");
    return typed.trim();
  }
  return text({ flag, prompt, parse });
}
