import { givenPath } from "../core/host/given-path.js";
import { addressKey } from "../scaffolds/runtime/mail/address.js";
import { EmailError } from "../scaffolds/runtime/mail/errors.js";
import type { Answers, Context } from "./action.js";
import { parseAddress } from "./parse-flag.js";
import { filled, list, text } from "./question.js";
import { plural } from "./table.js";

const MAX_NAMED = 100;
/** The store joins calls that are made together into one query. */
const BATCH = 500;

export const addressQuestions = {
  addresses: list({ flag: "ADDRESS…", prompt: "Which address?" }),
  file: text({ flag: "--file", prompt: "A CSV, or one address a line; - is standard input" }),
  emailColumn: text({ flag: "--email-column", prompt: "The file's address column, by name or number" }),
  encoding: text({ flag: "--encoding", prompt: "The file's code page, where it isn't Unicode" }),
  sheet: filled("--sheet", "The workbook's sheet, by name or number"),
};

export const REASONS = ["manual", "unsubscribed", "bounced", "complained"] as const;

export const topic = filled("--topic", "Only this topic");

export interface Addresses {
  /** Canonical, each once. */
  addresses: string[];
  /** For the reply: `invalidRows` names the first 100 of `invalid`. */
  skipped: { duplicate: number; invalid: number; invalidRows: { line: number; text: string }[] };
  warnings: string[];
}

async function readFile(
  context: Context,
  { given }: Answers<typeof addressQuestions>,
  file: string,
): Promise<Addresses> {
  const { bytesSource, fileSource } = await import("../core/campaign/lists/source.js");
  const { openList } = await import("../core/campaign/lists/read.js");
  const source =
    file === "-"
      ? bytesSource(await context.terminal.readInput(), "Standard input")
      : fileSource(givenPath(file, context), file);
  const { rows, encoding } = await openList(source, given);
  const found: Addresses = {
    addresses: [],
    skipped: { duplicate: 0, invalid: 0, invalidRows: [] },
    warnings: [],
  };
  const { addresses, skipped, warnings } = found;
  for await (const { line, written, mailbox } of rows()) {
    if (mailbox && encoding.guessed && /\P{ASCII}/u.test(mailbox.address)) {
      const message = `${source.label}:${line} isn't UTF-8, so the address there may or may not be ${mailbox.address}.`;
      throw new EmailError(
        "bad_encoding",
        message,
        "If it is, pass --encoding windows-1252. Otherwise save the file as UTF-8.",
      );
    }
    if (mailbox) addresses.push(addressKey(mailbox.address));
    else if (++skipped.invalid <= MAX_NAMED) skipped.invalidRows.push({ line, text: written.slice(0, 100) });
  }
  if (addresses.length === 0) {
    throw new EmailError(
      "no_addresses",
      `${source.label} holds no email address.`,
      "Check the file, or name the column with --email-column.",
    );
  }
  const examples = skipped.invalidRows
    .slice(0, 5)
    .map(({ line, text }) => `line ${line} ${JSON.stringify(text)}`);
  if (skipped.invalid > 0)
    warnings.push(
      `Skipped ${plural(skipped.invalid, "row")} with no valid address: ${examples.join(", ")}${skipped.invalid > 5 ? ", …" : "."}`,
    );
  return found;
}

/** The addresses of the command line and its `--file`. The whole file is read before anything changes. */
export async function gatherAddresses(
  context: Context,
  answers: Answers<typeof addressQuestions>,
): Promise<Addresses> {
  const { file, addresses = [] } = answers.given;
  const typed = (file === undefined ? (await answers.need({ addresses: {} })).addresses : addresses).map(
    (address) => addressKey(parseAddress(address, "An argument")),
  );
  const read = file === undefined ? undefined : await readFile(context, answers, file);
  const all = typed.concat(read?.addresses ?? []);
  const unique = [...new Set(all)];
  const skipped = { invalid: 0, invalidRows: [], ...read?.skipped, duplicate: all.length - unique.length };
  return { addresses: unique, skipped, warnings: read?.warnings ?? [] };
}

export function inBatches(
  { terminal }: Context,
  addresses: string[],
  work: (address: string) => Promise<void>,
): Promise<void> {
  const total = plural(addresses.length, "address", "addresses");
  async function workThrough(update?: (label: string) => void): Promise<void> {
    for (let start = 0; start < addresses.length; start += BATCH) {
      update?.(`${start.toLocaleString("en")} of ${total}`);
      await Promise.all(addresses.slice(start, start + BATCH).map(work));
    }
  }
  return addresses.length > BATCH
    ? terminal.progress(`Working through ${total}`, workThrough)
    : workThrough();
}
