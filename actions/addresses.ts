import {
  type List,
  type ListAddresses,
  type ListOptions,
  openList,
  type RowExample,
  readAddresses,
} from "../core/campaign/index.js";
import { givenPath } from "../core/host/given-path.js";
import { addressKey } from "../scaffolds/runtime/mail/address.js";
import type { Answers, Context } from "./action.js";
import { parseAddress } from "./parse-flag.js";
import { filled, list, text } from "./question.js";
import { plural } from "./table.js";

/** The store batches concurrent calls into one query. */
const BATCH = 500;

export const addressQuestions = {
  addresses: list({ flag: "ADDRESS…", prompt: "Which address?" }),
  file: text({ flag: "--file", prompt: "A CSV, or one address a line; - is standard input" }),
  emailColumn: text({ flag: "--email-column", prompt: "The file's address column, by name or number" }),
  encoding: text({ flag: "--encoding", prompt: "The file's encoding, if it isn't Unicode" }),
  sheet: filled("--sheet", "The workbook's sheet, by name or number"),
};

export const REASONS = ["manual", "unsubscribed", "bounced", "complained"] as const;

export const topic = filled("--topic", "Only this topic");

export interface Addresses {
  /** Address keys, with no duplicates. */
  addresses: string[];
  /** For the reply: `invalidRows` names the first 100 of `invalid`. */
  skipped: { duplicate: number; invalid: number; invalidRows: RowExample[] };
  warnings: string[];
}

/** Opens the list that `--file` names. */
export async function openGivenList(context: Context, file: string, options: ListOptions): Promise<List> {
  if (file === "-") return openList(await context.terminal.readInput(), "Standard input", options);
  return openList(givenPath(file, context), file, options);
}

function invalidRowsWarning({ invalid, invalidRows }: ListAddresses): string {
  const examples = invalidRows.slice(0, 5).map(({ line, text }) => `line ${line} ${JSON.stringify(text)}`);
  return `Skipped ${plural(invalid, "row")} with no valid address: ${examples.join(", ")}${invalid > 5 ? ", …" : "."}`;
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
  const read =
    file === undefined ? undefined : await readAddresses(await openGivenList(context, file, answers.given));
  const all = typed.concat(read?.addresses ?? []);
  const unique = [...new Set(all)];
  const { invalid = 0, invalidRows = [] } = read ?? {};
  const skipped = { invalid, invalidRows, duplicate: all.length - unique.length };
  return { addresses: unique, skipped, warnings: read?.invalid ? [invalidRowsWarning(read)] : [] };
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
