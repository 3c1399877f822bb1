/** The offset, in the template's bundle, of the code that is running. */
export const cursor = { at: 0 };

const DEFAULT_HINT = "Compute the value in your back end, and pass it as a separate prop.";

/** Thrown when the template does something that the output formats can't express. */
export class NotExportable extends Error {
  readonly hint: string;
  readonly at: number;

  constructor(message: string, hint = DEFAULT_HINT, at = cursor.at) {
    super(message);
    this.hint = hint;
    this.at = at;
  }
}
