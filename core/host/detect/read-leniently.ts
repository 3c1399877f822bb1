import { join } from "node:path";
import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { readTextFile } from "../text-file.js";

/** For a file that is only looked at. Empty where it is missing, a folder, or not text, so that it stops no command. */
export function readLeniently(folder: string, file: string): string {
  try {
    return readTextFile(join(folder, file))?.text ?? "";
  } catch (error) {
    if (isEmailError(error)) return "";
    throw error;
  }
}
