import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import type { Host } from "../host.js";
import { hashOf, type Layout, type Setup } from "../manifest.js";
import { MAX_FILE_BYTES, readTextFile } from "../text-file.js";
import { inHostLanguage } from "./language.js";

const VERSION = 1;
export const ORIGINALS_FILE = "originals.json.gz";
const COMMITS_SEARCHED = 20;

/** Each generated file's text as we wrote it, by its hash in the manifest. A three-way merge starts from these. */
export type Originals = Map<string, string>;

/** It is committed, so that any clone has it, and compressed, so that a pull request shows it as one line. */
export function originalsPath({ runtime }: Layout): string {
  return posix.join(runtime, ORIGINALS_FILE);
}

/** An archive that is missing or damaged only means that an edited file can't be merged. */
function archivedTexts(root: string, layout: Layout): unknown {
  try {
    const bytes = gunzipSync(readFileSync(join(root, originalsPath(layout))), {
      maxOutputLength: MAX_FILE_BYTES,
    });
    const json: unknown = JSON.parse(bytes.toString());
    return isRecord(json) && json.version === VERSION ? json.texts : [];
  } catch {
    return [];
  }
}

function byHash(texts: unknown): Originals {
  const strings = [texts].flat().filter((text) => typeof text === "string");
  return new Map(strings.map((text) => [hashOf(text, "generated"), text]));
}

/** An ejected host keeps them in an archive. A vendored host has only a few, and keeps them in its manifest. */
function readOriginals({ root, manifest }: Host): Originals {
  if (!manifest) return new Map();
  return byHash(manifest.setup.vendored ? manifest.originals : archivedTexts(root, manifest.setup.layout));
}

export function packOriginals(originals: Originals): Uint8Array {
  return gzipSync(JSON.stringify({ version: VERSION, texts: [...originals.values()].sort() }), { level: 9 });
}

async function committedTexts(root: string, path: string): Promise<string[]> {
  const { execa } = await import("execa");
  const git = async (...args: string[]): Promise<string> =>
    (await execa("git", args, { cwd: root, reject: false, stripFinalNewline: false })).stdout ?? "";
  const commits = await git("log", `-${COMMITS_SEARCHED}`, "--format=%H", "--", path);
  const texts = (commits.match(/\w+/g) ?? []).map((commit) => git("show", `${commit}:./${path}`));
  return (await Promise.all(texts)).map((text) => text.replaceAll("\r\n", "\n"));
}

/**
 * No copy of a vendor file is kept. This release can generate its own again, and git may have an earlier one's.
 * A text is found by its hash, so a wrong one is never used.
 */
async function recoverOriginals(host: Host, setup: Setup, paths: string[]): Promise<Originals> {
  const { planRuntime } = await import("../generate/runtime.js");
  const { files } = await inHostLanguage(host, planRuntime(host, setup).plan);
  const committed = await Promise.all(paths.map((path) => committedTexts(host.root, path)));
  return byHash([...files.map(({ content }) => content), ...committed.flat()]);
}

export function editedVendorFiles({ root, manifest }: Host): string[] {
  return Object.entries(manifest?.files ?? {}).flatMap(([path, { hash, policy }]) => {
    const text = policy === "vendored" ? readTextFile(join(root, path))?.text : undefined;
    return text !== undefined && hashOf(text, policy) !== hash ? path : [];
  });
}

/** The stored originals, and those of the vendor files that have been edited. */
export async function originalsFor(host: Host): Promise<Originals> {
  const edited = editedVendorFiles(host);
  if (!host.manifest || edited.length === 0) return readOriginals(host);
  // After an eject that met a conflict, the host is ejected and still has that vendor file.
  const recovered = await recoverOriginals(host, { ...host.manifest.setup, vendored: true }, edited);
  return new Map([...readOriginals(host), ...recovered]);
}
