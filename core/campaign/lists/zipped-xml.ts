import { SaxesParser } from "saxes";
import { type Entry, fromBufferPromise } from "yauzl";
import { MAX_ROW_BYTES } from "./records.js";

const MAX_PART_BYTES = 2 * 1024 ** 3;
const MAX_PARTS = 10_000;
const MAX_DEPTH = 64;

/** Names come without their namespace prefix, which differs between the programs that write workbooks. */
export interface Visitor {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface ZippedXml {
  has(path: string): boolean;
  /** Pauses after each chunk, so that the caller can pass on what the visitor has gathered. */
  stream(path: string, visitor: Visitor): AsyncGenerator<void>;
  read(path: string, visitor: Visitor): Promise<void>;
}

function createParser({ open, text, close }: Visitor): { write(chunk: string): void; end(): void } {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let depth = 0;
  let sinceTag = 0;
  parser.on("opentag", ({ name, attributes }) => {
    sinceTag = 0;
    if (++depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} levels deep`);
    open?.(local(name), attributes);
  });
  parser.on("closetag", ({ name }) => {
    depth -= 1;
    close?.(local(name));
  });
  if (text) for (const event of ["text", "cdata"] as const) parser.on(event, text);
  return {
    write(chunk) {
      sinceTag += chunk.length;
      if (sinceTag > MAX_ROW_BYTES) throw new Error("a cell is longer than 1 MB");
      parser.write(chunk);
    },
    end: () => void parser.close(),
  };
}

export async function openZippedXml(bytes: Buffer): Promise<ZippedXml> {
  const zip = await fromBufferPromise(bytes);
  if (zip.entryCount > MAX_PARTS) throw new Error(`it holds more than ${MAX_PARTS} files`);
  const entries = new Map<string, Entry>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);

  async function* stream(path: string, visitor: Visitor): AsyncGenerator<void> {
    const entry = entries.get(path.toLowerCase());
    if (!entry) throw new Error(`it has no ${path}`);
    if (entry.uncompressedSize > MAX_PART_BYTES) throw new Error(`${path} unpacks to more than 2 GB`);
    const parser = createParser(visitor);
    const decoder = new TextDecoder("utf-8", { fatal: true });
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      // A file that is stored unpacked comes as one chunk.
      for (let from = 0; from < chunk.length; from += 65_536) {
        yield parser.write(decoder.decode(chunk.subarray(from, from + 65_536), { stream: true }));
      }
    }
    parser.end();
  }

  return {
    has: (path) => entries.has(path.toLowerCase()),
    stream,
    async read(path, visitor) {
      for await (const _ of stream(path, visitor));
    },
  };
}
