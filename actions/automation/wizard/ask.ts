import { guessDuration } from "../../../core/host/config/guess-duration.js";
import { findAutomationProblems } from "../../../core/host/config/validate.js";
import type { Data } from "../../../scaffolds/runtime/mail/data.js";
import type { Terminal } from "../../action.js";
import { parsed, toggle, wrongCall } from "../../question.js";

/** The wizard's questions have no flags: off a terminal, `add --file` takes its place. */
const flag = "ANSWER";

export interface Ask {
  /** Asks until `parse` accepts. A `fallback` of "" makes the answer optional. */
  text<Value>(prompt: string, parse: (typed: string) => Value, fallback?: string): Promise<Value>;
  pick<Choice extends string>(
    prompt: string,
    choices: readonly Choice[],
    labels?: Record<string, string>,
  ): Promise<Choice>;
  confirm(prompt: string, fallback: boolean): Promise<boolean>;
}

export function createAsk(terminal: Terminal): Ask {
  return {
    async text(prompt, parse, fallback) {
      const check = (typed: string): string => {
        parse(typed);
        return typed;
      };
      return parse(await terminal.ask(parsed({ flag, prompt, default: fallback, parse: check })));
    },
    pick(prompt, choices, labels) {
      const parse = (typed: string): (typeof choices)[number] => {
        const match = choices.find((choice) => choice === typed);
        if (match === undefined)
          throw wrongCall(`"${typed}" is not one of the choices.`, `Use one of: ${choices.join(", ")}.`);
        return match;
      };
      return terminal.ask({ flag, type: "text", prompt, choices, labels, parse });
    },
    confirm: (prompt, fallback) => terminal.ask(toggle({ flag, prompt, default: fallback })),
  };
}

/** Throws the config's own error message unless an automation with these fields would be valid. */
export function mustFit(fields: Data): void {
  const [problem] = findAutomationProblems({ id: "a", trigger: { type: "manual" }, steps: [], ...fields });
  if (problem) throw wrongCall(`${problem.message}.`, problem.hint);
}

/** A parser that accepts text if the fields that `place` builds from it are valid. */
export function fitting(place: (typed: string) => Data): (typed: string) => string {
  return (typed) => {
    mustFit(place(typed));
    return typed;
  };
}

export function optional<Value>(parse: (typed: string) => Value): (typed: string) => Value | undefined {
  return (typed) => (typed === "" ? undefined : parse(typed));
}

export const listOf = (typed: string): string[] => typed.split(/[\s,]+/).filter(Boolean);

/** An event, a field or a topic. */
export function word(typed: string): string {
  if (/\s/.test(typed)) throw wrongCall("The name can't contain spaces.", "Write it like user.signup.");
  return fitting((topic) => ({ topic }))(typed);
}

/** Also accepts words such as `2 days`, and converts them to `2d`. */
export function duration(typed: string): string {
  return fitting((duration) => ({ steps: [{ id: "a", type: "delay", duration }] }))(
    guessDuration(typed) ?? typed,
  );
}

export const timeZone = fitting((timezone) => ({ sendWindow: { timezone } }));
