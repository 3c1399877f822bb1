import { readFileSync, statSync } from "node:fs";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";

export const MAX_FILE_BYTES = 5 * 1024 * 1024;

export interface TextStyle {
  encoding: "utf8" | "utf16le" | "utf16be";
  bom: boolean;
  eol: "\n" | "\r\n";
}

export interface TextFile {
  /** With no byte-order mark, and LF line ends. */
  text: string;
  style: TextStyle;
}

export const PLAIN_STYLE: TextStyle = { encoding: "utf8", bom: false, eol: "\n" };

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

function encodingOf(bytes: Uint8Array): TextStyle["encoding"] {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf16be";
  return "utf8";
}

const DECODER_NAMES = { utf8: "utf-8", utf16le: "utf-16le", utf16be: "utf-16be" };

/** Refuses bytes that aren't Unicode: guessing a code page would corrupt the file on the way back. */
export function decodeText(bytes: Uint8Array, label: string): TextFile {
  const encoding = encodingOf(bytes);
  const decode = (fatal: boolean): string =>
    new TextDecoder(DECODER_NAMES[encoding], { fatal, ignoreBOM: true }).decode(bytes);
  try {
    const raw = decode(true);
    const bom = raw.startsWith("\uFEFF");
    const eol = raw.includes("\r\n") ? "\r\n" : "\n";
    return { text: raw.slice(bom ? 1 : 0).replace(/\r\n?/g, "\n"), style: { encoding, bom, eol } };
  } catch {
    const line = decode(false).split("\uFFFD")[0]?.split("\n").length;
    throw new EmailError("bad_encoding", `${label}:${line} is not UTF-8 text.`, "Save the file as UTF-8.");
  }
}

export function encodeText(text: string, { encoding, bom, eol }: TextStyle): Buffer {
  const raw = (bom ? "\uFEFF" : "") + text.replaceAll("\n", eol);
  if (encoding === "utf8") return Buffer.from(raw);
  const bytes = Buffer.from(raw, "utf16le");
  return encoding === "utf16be" ? bytes.swap16() : bytes;
}

/** The one reader of a user's text files. Undefined when there is no such file. */
export function readTextFile(file: string): TextFile | undefined {
  try {
    if (statSync(file).size > MAX_FILE_BYTES) {
      throw new EmailError("too_large", `${file} is larger than 5 MB.`, "Check that it is the right file.");
    }
    return decodeText(readFileSync(file), file);
  } catch (error) {
    const code = errorCode(error);
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    if (code === "EISDIR") {
      throw new EmailError("unreadable", `${file} is a folder, not a file.`, "Move or rename it.");
    }
    if (code === "EACCES" || code === "EPERM") {
      throw new EmailError("unreadable", `${file} can't be read.`, "Give your user permission to read it.");
    }
    throw error;
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
