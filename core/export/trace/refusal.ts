/** The offset, in the template's bundle, of the code that is running. */
export const cursor = { at: 0 };

const PASS_IT_READY = "Work the value out in your back end and pass it as a prop of its own, ready to print.";

/** The template does something that no target can express. */
export class Refusal extends Error {
  readonly hint: string;
  readonly at: number;

  constructor(message: string, hint = PASS_IT_READY, at = cursor.at) {
    super(message);
    this.hint = hint;
    this.at = at;
  }
}
