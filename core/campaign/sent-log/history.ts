import { createReadStream, statSync } from "node:fs";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError, isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { campaignKey, ENTRY_START, erasedHash, LOG_VERSION, parseOrNothing } from "./erase.js";
import {
  type AddressTable,
  ERASED_IN_DOUBT,
  FAILED,
  idFromHash,
  idOf,
  keyOf,
  SENT,
  TRIED,
} from "../address-table.js";
import { type Entry, type Guard, STATUSES } from "./write.js";

const LONGEST_LINE = 1024 * 1024;
const FLAGS = { sent: SENT, failed: FAILED | TRIED, pending: TRIED };

export interface Doubt {
  /** As the log spells it, which its idempotency key was made from. */
  email: string;
  reason: string;
  guard: Guard | undefined;
}

export interface History {
  /** By canonical address. */
  doubts: Map<string, Doubt>;
  /** Lines that a crash cut short. */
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
    if (rest.length > LONGEST_LINE) throw notALog(file, "a line is longer than 1 MB");
    yield lines;
  }
  yield [rest];
}

function isEntry(value: unknown): value is Entry & { campaign: string } {
  if (!isRecord(value) || value.v !== LOG_VERSION) return false;
  const { campaign, email, status } = value;
  return (
    typeof campaign === "string" && typeof email === "string" && STATUSES.some((known) => known === status)
  );
}

/** Marks in `table` whom this campaign has reached or failed to reach, and gives those in doubt. */
export async function readHistory(file: string, campaign: string, table: AddressTable): Promise<History> {
  const history: History = { doubts: new Map(), torn: 0 };
  const key = campaignKey(campaign);
  // By spelling: the first release may have mailed two of them, and an answer about one says nothing of the other.
  const doubts = new Map<string, Doubt>();
  let number = 0;
  let entries = 0;

  function take(value: unknown): void {
    if (!isEntry(value)) {
      const newer = isRecord(value) && Number(value.v) > LOG_VERSION;
      throw notALog(
        file,
        `line ${number} is ${newer ? "from a newer version of email-automater" : "no entry of one"}`,
      );
    }
    entries += 1;
    if (value.campaign !== campaign && campaignKey(value.campaign) !== key) return;
    const { status, guard, reason = "The process ended before the provider answered." } = value;
    const email = value.email.toLowerCase();
    const hash = erasedHash(email);
    if (hash) {
      table.change(idFromHash(hash), status === "sent" ? SENT : ERASED_IN_DOUBT);
    } else if (status === "sending" || status === "unknown") {
      doubts.set(email, { email, reason, guard });
    } else {
      doubts.delete(email);
      table.change(idOf(keyOf(email)), FLAGS[status]);
    }
  }

  function read(line: string): void {
    const whole = parseOrNothing(line);
    if (whole === undefined) readTorn(line);
    else take(whole);
  }

  function readTorn(line: string): void {
    if (entries + history.torn === 0 && !/^\{("|$)/.test(line))
      throw notALog(file, `line ${number} is no entry of one`);
    history.torn += 1;
    // Another campaign may have gone on writing right behind a torn line.
    for (const value of line.split(ENTRY_START).map(parseOrNothing)) if (isRecord(value)) take(value);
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
    const address = keyOf(doubt.email);
    // No one key guards two mails.
    history.doubts.set(address, history.doubts.has(address) ? { ...doubt, guard: undefined } : doubt);
  }
  return history;
}
