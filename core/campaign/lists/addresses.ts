import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { List, ListRow } from "./read.js";

/** A reply names at most this many rows of one kind. */
export const MAX_EXAMPLES = 100;

export interface RowExample {
  line: number;
  text: string;
  reason?: string;
}

export interface ListAddresses {
  /** Address keys, with any duplicates. */
  addresses: string[];
  /** The number of rows with no valid address. */
  invalid: number;
  invalidRows: RowExample[];
}

export function addExample(examples: RowExample[], { line, written }: ListRow, reason?: string): void {
  if (examples.length < MAX_EXAMPLES)
    examples.push({ line, text: written.slice(0, 254), ...(reason && { reason }) });
}

export function noAddresses({ label }: List): EmailError {
  const hint = "Check the file, or name the column with --email-column.";
  return new EmailError("no_addresses", `${label} holds no email address.`, hint);
}

/** Reads a whole list into memory, for the commands that need only its addresses. */
export async function readAddresses(list: List): Promise<ListAddresses> {
  const found: ListAddresses = { addresses: [], invalid: 0, invalidRows: [] };
  for await (const { line, written, mailbox } of list.rows()) {
    if (mailbox && list.encoding.guessed && /\P{ASCII}/u.test(mailbox.address)) {
      throw new EmailError(
        "bad_encoding",
        `${list.label}:${line} isn't UTF-8, so the address there may or may not be ${mailbox.address}.`,
        "If it is, pass --encoding windows-1252. Otherwise save the file as UTF-8.",
      );
    }
    if (mailbox) found.addresses.push(addressKey(mailbox.address));
    else if (++found.invalid <= MAX_EXAMPLES) found.invalidRows.push({ line, text: written.slice(0, 100) });
  }
  if (found.addresses.length === 0) throw noAddresses(list);
  return found;
}
