import { accessSync, constants, createReadStream, readFileSync, type Stats, statSync } from "node:fs";
import { Readable } from "node:stream";
import iconv from "iconv-lite";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { errorCode } from "../../host/text-file.js";

/** A list's bytes, which can be read more than once. */
export interface ListSource {
  label: string;
  bytes(): AsyncIterable<Buffer>;
}

export interface Encoding {
  name: string;
  /** The file isn't Unicode and names no code page, so letters outside ASCII may be wrong. */
  guessed: boolean;
}

export const UTF8: Encoding = { name: "utf-8", guessed: false };

export function bytesSource(bytes: Uint8Array, label: string): ListSource {
  return { label, bytes: () => Readable.from([Buffer.from(bytes)]) };
}

/** A file that is saved over between two chunks would give a row that is half old and half new. */
async function* unchanged(file: string, label: string, first: Stats): AsyncGenerator<Buffer> {
  const check = (): void => {
    const now = statSync(file, { throwIfNoEntry: false });
    if (now?.size === first.size && now.mtimeMs === first.mtimeMs) return;
    throw new EmailError("list_changed", `${label} changed while it was in use.`, "Run the command again.");
  };
  check();
  for await (const chunk of createReadStream(file)) {
    check();
    yield chunk;
  }
}

export function fileSource(file: string, label: string = file): ListSource {
  try {
    const stats = statSync(file);
    // A pipe can be read only once.
    if (!stats.isFile()) return bytesSource(readFileSync(file), label);
    accessSync(file, constants.R_OK);
    return { label, bytes: () => unchanged(file, label, stats) };
  } catch (error) {
    const code = errorCode(error);
    if (code === "ENOENT") throw new EmailError("no_file", `There is no file ${label}.`, "Check the path.");
    const cause = code === "EISDIR" ? "is a folder" : `can't be read (${code})`;
    throw new EmailError("unreadable", `${label} ${cause}.`, "Name a list file that your user can read.");
  }
}

export async function isZip(source: ListSource): Promise<boolean> {
  for await (const chunk of source.bytes()) return chunk.subarray(0, 4).toString("hex") === "504b0304";
  return false;
}

function markedEncoding(head: Buffer, label: string): string | undefined {
  const start = head.subarray(0, 4).toString("hex");
  if (start === "d0cf11e0" || start.startsWith("1f8b")) {
    const message = `${label} is an old .xls workbook, one with a password, or an archive.`;
    throw new EmailError("not_a_list", message, "Unpack it, or save the sheet as .xlsx or CSV UTF-8.");
  }
  if (/^(fffe0000|..000000)/.test(start)) return "utf-32le";
  if (start.startsWith("0000")) return "utf-32be";
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  return /^(feff|00)/.test(start) ? "utf-16be" : undefined;
}

/** Reads to the end, because the first byte that isn't UTF-8 may be in the last row. */
export async function detectEncoding(source: ListSource, wanted?: string): Promise<Encoding> {
  if (wanted !== undefined) {
    const message = `There is no encoding ${JSON.stringify(wanted)}.`;
    if (iconv.encodingExists(wanted)) return { name: wanted, guessed: false };
    throw new EmailError("usage", message, "Use a name such as utf-8, windows-1250 or shift_jis.");
  }
  const utf8 = new TextDecoder("utf-8", { fatal: true });
  const decodes = (chunk?: Buffer): boolean => {
    try {
      utf8.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  const legacy = { name: "windows-1252", guessed: true };
  let first = true;
  for await (const chunk of source.bytes()) {
    const marked = first ? markedEncoding(chunk, source.label) : undefined;
    if (marked) return { name: marked, guessed: false };
    if (!decodes(chunk)) return legacy;
    first = false;
  }
  return decodes() ? UTF8 : legacy;
}

/** With no byte-order mark, and LF line ends. */
export async function* textOf(source: ListSource, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  let held = "";
  for await (const chunk of source.bytes()) {
    const text = held + decoder.write(chunk);
    // The LF of a CR LF may be in the next chunk.
    held = /\r*$/.exec(text.slice(-2))?.[0] ?? "";
    yield text.slice(0, text.length - held.length).replace(/\r{1,2}\n|\r/g, "\n");
  }
  yield (held + (decoder.end() ?? "")).replaceAll("\r", "\n");
}
