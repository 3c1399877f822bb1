import { appendFileSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import type { Store } from "../../../scaffolds/runtime/engine/store.js";
import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { sha256 } from "../../../scaffolds/runtime/mail/hash.js";
import { allSpellings } from "../address-table.js";
import { forEachSuppression } from "../app-store.js";
import { campaignKey, ENTRY_START, ERASED_PREFIX, LOG_VERSION, parseLine } from "./format.js";

/** Replaces an erased entry, so that the line is still a valid entry. No campaign has an empty name. */
const EMPTY_ENTRY = JSON.stringify({ v: LOG_VERSION, campaign: "", email: "", status: "failed" });

interface Span {
  offset: number;
  length: number;
}

/** Yields each entry, whole or torn, in the first `size` bytes. It reads Latin-1, where a character's index is its byte offset. */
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

/** Adds a line break after a torn last line, and returns the file's size. Returns 0 if the file is not a log. */
async function closeLastLine(file: string, log: FileHandle): Promise<number> {
  const byteAt = async (position: number): Promise<string> =>
    (await log.read(Buffer.alloc(1), 0, 1, position)).buffer.toString("latin1");
  const { size } = await log.stat();
  if (size === 0 || !/[{\s\0\xEF]/.test(await byteAt(0))) return 0;
  if ((await byteAt(size - 1)) !== "\n") appendFileSync(file, "\n");
  return (await log.stat()).size;
}

/**
 * Overwrites the entries in place. Replacing the file would lose the next lines of a running campaign, which holds
 * it open. First it appends the person's state under their hash. So they can't get a second mail, even if this
 * process crashes halfway or another one reads the log meanwhile.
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
        const entry = parseLine(text);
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
        email: ERASED_PREFIX + sha256(addressKey(email)),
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

/** Erases from these logs everyone whom the store has forgotten, through the CLI or the app's own `forget`. */
export async function eraseForgotten(
  store: Pick<Store, "listSuppressions">,
  files: string[],
  now: () => number,
): Promise<void> {
  if (files.length === 0) return;
  const hashes = new Set<string>();
  await forEachSuppression(store, ({ hash, address }) => {
    if (address === undefined) hashes.add(hash);
  });
  if (hashes.size === 0) return;
  const isForgotten = (email: string): boolean =>
    allSpellings(email).some((spelling) => hashes.has(sha256(spelling)));
  const failures: string[] = [];
  for (const file of files) {
    await eraseFrom(file, isForgotten, new Date(now()).toISOString()).catch((error: unknown) =>
      failures.push(`${file} (${messageOf(error)})`),
    );
  }
  if (failures.length === 0) return;
  const hint = "The database has forgotten them. Check the file's permissions, and run forget again.";
  throw new EmailError("log_failed", `Addresses can't be erased from ${failures.join(", ")}.`, hint);
}
