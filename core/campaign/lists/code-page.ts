import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { ListRow } from "./read.js";

/**
 * What other code pages look like when read as Windows-1252: a run of accents (Cyrillic, Greek, CJK), a symbol
 * inside a word (Polish), a byte that it lacks, or UTF-8 in a file that also has a stray byte.
 */
const MISREAD =
  /[^\0-\x7f\u00a0]{4}|[À-ÿ]{3}|[a-z][¹³¿¾¼¯£¥±][a-z]|[a-z]{2}[¹¿¯]|(^|\s)[£¯][a-zó]{2}|[\uFFFD\x80-\x9f]|[ÃÂ][\u00a1-¿]/;

/** For a list whose code page is a guess. Returns a cell that depends on the guess, and throws if the guess looks wrong. */
export function guessedCell(label: string, { line, cells, mailbox }: ListRow): string | undefined {
  const guessed = cells.filter((cell) => /\P{ASCII}/u.test(cell));
  // A wrong letter in an address is another person.
  const wrong = /\P{ASCII}/u.test(mailbox?.address ?? "")
    ? mailbox?.address
    : guessed.find((cell) => MISREAD.test(cell));
  if (wrong === undefined) return guessed[0];
  throw new EmailError(
    "bad_encoding",
    `${label} isn't UTF-8 and names no code page. As Windows-1252, line ${line} has ${JSON.stringify(wrong.slice(0, 60))}.`,
    "Save it as CSV UTF-8, or pass --encoding: windows-1252 if that text is right, else windows-1250, windows-1251, shift_jis…",
  );
}
