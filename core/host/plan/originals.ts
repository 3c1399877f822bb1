import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { hashOf, type Layout } from "../manifest.js";
import { MAX_FILE_BYTES } from "../text-file.js";
import type { FileChange } from "./plan.js";

const VERSION = 1;
const ORIGINALS_FILE = "originals.json.gz";

/** Each generated file's text as we wrote it, by its hash in the manifest. A three-way merge starts from these. */
export type Originals = Map<string, string>;

/** It is committed, so that any clone has it, and compressed, so that a pull request shows it as one line. */
export function originalsPath({ runtime }: Layout): string {
  return posix.join(runtime, ORIGINALS_FILE);
}

/** A repository that forces one kind of line end on every file would damage the archive. */
export function planAttributes({ runtime }: Layout): FileChange {
  return {
    path: posix.join(runtime, ".gitattributes"),
    content: `${ORIGINALS_FILE} binary\nconfig/schema.json linguist-generated\n`,
    policy: "derived",
  };
}

/** An archive that is missing or damaged only means that an edited file can't be merged. */
export function readOriginals(root: string, layout: Layout): Originals {
  try {
    const bytes = gunzipSync(readFileSync(join(root, originalsPath(layout))), {
      maxOutputLength: MAX_FILE_BYTES,
    });
    const json: unknown = JSON.parse(bytes.toString());
    const texts = isRecord(json) && json.version === VERSION && Array.isArray(json.texts) ? json.texts : [];
    return new Map(
      texts.filter((text) => typeof text === "string").map((text) => [hashOf(text, "generated"), text]),
    );
  } catch {
    return new Map();
  }
}

export function packOriginals(originals: Originals): Uint8Array {
  return gzipSync(JSON.stringify({ version: VERSION, texts: [...originals.values()].sort() }), { level: 9 });
}
