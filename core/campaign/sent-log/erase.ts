import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { hostPath } from "../../host/paths.js";
import { readTextFile } from "../../host/text-file.js";
import type { Store } from "../../../scaffolds/runtime/engine/store.js";
import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { sha256 } from "../../../scaffolds/runtime/mail/hash.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { spellingsOf } from "../../../scaffolds/runtime/mail/spellings.js";
import type { Context } from "../../../actions/action.js";

// What `bulk` and `forget` both know of sent logs: where they are, and how a person is erased from one.

export const LOG_VERSION = 1;
/** Quotes inside a JSON string are escaped, so this is found only where an entry starts. */
export const ENTRY_START = /(?=\{"v":)/;

const DEFAULT_LOG = ".sent-emails.jsonl";
/** The other logs that campaigns in this folder have used, one path a line. */
const OTHER_LOGS = join(".email", "sent-logs.txt");
const ERASED = "sha256:";
/** Takes an erased entry's place, so that each line is still one. No campaign has this name. */
const EMPTY_ENTRY = JSON.stringify({ v: LOG_VERSION, campaign: "", email: "", status: "failed" });

/** A slip of letter case in a campaign's name must not mail everyone again. */
export function campaignKey(name: string): string {
  return name.normalize().toLowerCase();
}

export function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The hash, if an entry's `email` is that of a person who was erased. */
export function erasedHash(email: string): string | undefined {
  return email.startsWith(ERASED) ? email.slice(ERASED.length) : undefined;
}

export function sentLogFile(cwd: string, env: Env): string {
  return resolve(cwd, env.SENT_LOG_FILE || DEFAULT_LOG);
}

function listedLogs(cwd: string): string[] {
  const others = readTextFile(join(cwd, OTHER_LOGS))?.text.split("\n").filter(Boolean) ?? [];
  return [DEFAULT_LOG, ...others].map((path) => resolve(cwd, path));
}

export function knownSentLogs({ cwd, env }: Context): string[] {
  return [...new Set([...listedLogs(cwd), sentLogFile(cwd, env)])].filter((file) => existsSync(file));
}

/** Lets `forget` find a log that a flag has named. Gives a warning if it can't. */
export function rememberSentLog({ cwd }: Context, file: string): string[] {
  try {
    if (listedLogs(cwd).includes(file)) return [];
    mkdirSync(dirname(join(cwd, OTHER_LOGS)), { recursive: true });
    appendFileSync(join(cwd, OTHER_LOGS), `${hostPath(cwd, file)}\n`);
    return [];
  } catch (error) {
    return [`\`forget\` will find ${file} only through SENT_LOG_FILE: ${messageOf(error)}`];
  }
}

interface Span {
  offset: number;
  length: number;
}

/** Each entry, whole or torn, in the first `size` bytes. Latin-1 makes one character of each byte. */
async function* entriesOf(log: FileHandle, size: number): AsyncGenerator<(Span & { text: string })[]> {
  let [rest, offset] = ["", 0];
  for await (const chunk of log.createReadStream({
    start: 0,
    end: size - 1,
    encoding: "latin1",
    autoClose: false,
  })) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop() ?? "";
    const entries = [];
    for (const line of lines) {
      for (const bytes of line.includes('{"v":', 1) ? line.split(ENTRY_START) : [line]) {
        const text = /[^ -~]/.test(bytes)
          ? Buffer.from(bytes, "latin1")
              .toString()
              .replace(/[\0\uFEFF]/g, "")
          : bytes;
        entries.push({ offset, length: bytes.length, text });
        offset += bytes.length;
      }
      offset += 1;
    }
    yield entries;
  }
}

/** Ends a torn last line, and gives the size up to which every line is whole. 0 for a file that is no log. */
async function closeLastLine(file: string, log: FileHandle): Promise<number> {
  const byteAt = async (position: number): Promise<string> =>
    (await log.read(Buffer.alloc(1), 0, 1, position)).buffer.toString("latin1");
  const { size } = await log.stat();
  if (size === 0 || !/[{\s\0\xEF]/.test(await byteAt(0))) return 0;
  if ((await byteAt(size - 1)) !== "\n") appendFileSync(file, "\n");
  return (await log.stat()).size;
}

/**
 * A running campaign holds the log open and appends to it, so a rewritten copy would lose its next lines. The
 * person's entries are overwritten where they are instead. What keeps them from a second mail is appended first,
 * under their hash, so that neither a crash nor a reader in between can miss it.
 */
async function eraseFrom(file: string, isForgotten: (email: string) => boolean, at: string): Promise<void> {
  const log = await open(file, "r+");
  try {
    const size = await closeLastLine(file, log);
    if (size === 0) return;
    const spans: (Span & { whole: boolean })[] = [];
    const states = new Map<string, { campaign: string; email: string; status: unknown }>();
    for await (const entries of entriesOf(log, size)) {
      for (const { text, offset, length } of entries) {
        const entry = parseOrNothing(text);
        const email = isRecord(entry) ? entry.email : /^\{"v":.*?"email":"([^"]+)/.exec(text)?.[1];
        if (typeof email !== "string" || !isForgotten(email)) continue;
        if (isRecord(entry) && entry.v !== LOG_VERSION) throw new Error("it has a line of another format");
        spans.push({ offset, length, whole: isRecord(entry) });
        if (!isRecord(entry)) continue;
        const campaign = String(entry.campaign);
        const key = JSON.stringify([campaignKey(campaign), email.toLowerCase()]);
        if (states.get(key)?.status !== "sent") states.set(key, { campaign, email, status: entry.status });
      }
    }
    if (spans.length === 0) return;

    const reached = [...states.values()].filter(({ status }) => status !== "failed" && status !== "pending");
    const kept = reached.map(({ campaign, email, status }) => {
      const erased = {
        campaign,
        email: ERASED + sha256(addressKey(email)),
        status: status === "sent" ? status : "unknown",
      };
      return `${JSON.stringify({ v: LOG_VERSION, ...erased, at })}\n`;
    });
    appendFileSync(file, kept.join(""));
    await log.datasync();
    for (const { offset, length, whole } of spans)
      await log.write((whole && length >= EMPTY_ENTRY.length ? EMPTY_ENTRY : "").padEnd(length), offset);
    await log.datasync();
  } finally {
    await log.close();
  }
}

async function forgottenHashes(store: Pick<Store, "listSuppressions">): Promise<Set<string>> {
  const hashes = new Set<string>();
  let cursor: string | undefined;
  do {
    const page = await store.listSuppressions({ limit: 2000, cursor });
    for (const { hash, address } of page.items) if (address === undefined) hashes.add(hash);
    cursor = page.cursor;
  } while (cursor);
  return hashes;
}

/** Erases from these logs everyone whom the store has forgotten, whoever asked it to. */
export async function eraseForgotten(
  store: Pick<Store, "listSuppressions">,
  files: string[],
  now: () => number,
): Promise<void> {
  const hashes = files.length > 0 ? await forgottenHashes(store) : new Set();
  if (hashes.size === 0) return;
  const isForgotten = (email: string): boolean =>
    hashes.has(sha256(email.toLowerCase())) ||
    (/xn--|[^ -~]/i.test(email) && spellingsOf(email).some((spelling) => hashes.has(sha256(spelling))));
  const faults: string[] = [];
  for (const file of files) {
    await eraseFrom(file, isForgotten, new Date(now()).toISOString()).catch((error: unknown) =>
      faults.push(`${file} (${messageOf(error)})`),
    );
  }
  if (faults.length === 0) return;
  const hint = "The database has forgotten them. Check the file's permissions, and run forget again.";
  throw new EmailError("log_failed", `Addresses can't be erased from ${faults.join(", ")}.`, hint);
}
