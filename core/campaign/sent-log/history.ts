import { createReadStream, statSync } from "node:fs";
import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError, isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import {
  type AddressTable,
  ERASED_IN_DOUBT,
  FAILED,
  idFromHash,
  idOf,
  SENT,
  TRIED,
} from "../address-table.js";
import {
  campaignKey,
  ENTRY_START,
  ERASED_PREFIX,
  type IdempotencyGuard,
  LOG_VERSION,
  type LogEntry,
  parseLine,
  STATUSES,
} from "./format.js";

const MAX_LINE_LENGTH = 1024 * 1024;
const FLAGS = { sent: SENT, failed: FAILED | TRIED, pending: TRIED };

/** A mail that the provider may or may not have accepted. */
export interface MailInDoubt {
  /** As the log spells it. The idempotency key was made from this spelling. */
  email: string;
  reason: string;
  guard: IdempotencyGuard | undefined;
}

export interface History {
  /** By address key. */
  doubts: Map<string, MailInDoubt>;
  /** The number of lines that a crash cut short. */
  torn: number;
}

function notALog(file: string, cause: string): EmailError {
  const hint =
    "Check --sent-log-file and SENT_LOG_FILE. Without its log, a campaign can't tell who has had it.";
  return new EmailError("invalid_log", `${file} can't be read as a sent log: ${cause}.`, hint);
}

async function* linesOf(file: string): AsyncGenerator<string[]> {
  let rest = "";
  for await (const chunk of createReadStream(file, "utf8")) {
    // A power cut can leave a run of zero bytes.
    const lines = (rest + chunk.replaceAll("\0", "")).split("\n");
    rest = lines.pop() ?? "";
    if (rest.length > MAX_LINE_LENGTH) throw notALog(file, "a line is longer than 1 MB");
    yield lines;
  }
  yield [rest];
}

function isEntry(value: unknown): value is LogEntry & { campaign: string } {
  if (!isRecord(value) || value.v !== LOG_VERSION) return false;
  const { campaign, email, status } = value;
  return (
    typeof campaign === "string" && typeof email === "string" && STATUSES.some((known) => known === status)
  );
}

/** Flags in `table` the addresses that this campaign has sent to or tried, and returns the mails in doubt. */
export async function readHistory(file: string, campaign: string, table: AddressTable): Promise<History> {
  const history: History = { doubts: new Map(), torn: 0 };
  const key = campaignKey(campaign);
  // Kept by spelling: the first release may have mailed two spellings of one address, each with its own result.
  const doubts = new Map<string, MailInDoubt>();
  let number = 0;
  let entries = 0;

  function applyEntry(value: unknown): void {
    if (!isEntry(value)) {
      const newer = isRecord(value) && Number(value.v) > LOG_VERSION;
      throw notALog(
        file,
        `line ${number} is ${newer ? "from a newer version of email-automater" : "not a log entry"}`,
      );
    }
    entries += 1;
    if (value.campaign !== campaign && campaignKey(value.campaign) !== key) return;
    const { status, guard, reason = "The process ended before the provider answered." } = value;
    const email = value.email.toLowerCase();
    if (email.startsWith(ERASED_PREFIX)) {
      table.change(idFromHash(email.slice(ERASED_PREFIX.length)), status === "sent" ? SENT : ERASED_IN_DOUBT);
    } else if (status === "sending" || status === "unknown") {
      doubts.set(email, { email, reason, guard });
    } else {
      doubts.delete(email);
      table.change(idOf(addressKey(email)), FLAGS[status]);
    }
  }

  function read(line: string): void {
    const whole = parseLine(line);
    if (whole === undefined) readTorn(line);
    else applyEntry(whole);
  }

  function readTorn(line: string): void {
    if (entries + history.torn === 0 && !/^\{("|$)/.test(line))
      throw notALog(file, `line ${number} is not a log entry`);
    history.torn += 1;
    // Another campaign may have appended its entries on the same line.
    for (const value of line.split(ENTRY_START).map(parseLine)) if (isRecord(value)) applyEntry(value);
  }

  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) return history;
    if (!stats.isFile()) throw notALog(file, "it is not a file");
    for await (const lines of linesOf(file)) {
      for (const line of lines) {
        number += 1;
        if (line.trim() !== "") read(line.trim());
      }
    }
  } catch (error) {
    throw isEmailError(error) ? error : notALog(file, messageOf(error));
  }
  for (const doubt of doubts.values()) {
    const address = addressKey(doubt.email);
    // If two spellings are in doubt, one idempotency key does not cover both.
    history.doubts.set(address, history.doubts.has(address) ? { ...doubt, guard: undefined } : doubt);
  }
  return history;
}
