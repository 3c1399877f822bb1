import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../host.js";
import { MANIFEST_FILE, MANIFEST_VERSION, type Manifest } from "../manifest.js";
import { PLAIN_STYLE, readTextFile } from "../text-file.js";
import { type Originals, originalsPath, packOriginals } from "./originals.js";
import type { Operation } from "./plan.js";

export function writeText(root: string, path: string, content: string): Operation[] {
  const current = readTextFile(join(root, path));
  if (current?.text === content) return [];
  return [{ action: current ? "update" : "create", path, content, style: current?.style ?? PLAIN_STYLE }];
}

export function writeManifest(host: Host, fields: Omit<Manifest, "version">): Operation[] {
  const files = Object.fromEntries(Object.entries(fields.files).sort(([a], [b]) => (a < b ? -1 : 1)));
  const manifest = { ...host.manifest, version: MANIFEST_VERSION, ...fields, files };
  if (JSON.stringify(manifest) === JSON.stringify(host.manifest)) return [];
  // One line for each file, so that a reviewer has less to scroll past.
  const text = JSON.stringify(manifest, null, 2).replace(
    /\{\s+("hash": .*)\s+("policy": .*)\s+\}/g,
    "{ $1 $2 }",
  );
  return writeText(host.root, MANIFEST_FILE, `${text}\n`);
}

/** Rewritten only when its texts change: another zlib would pack the same ones to other bytes. */
export function writeOriginals(
  root: string,
  { setup, files }: Pick<Manifest, "setup" | "files">,
  { stored, fresh }: Record<"stored" | "fresh", Originals>,
): Operation[] {
  const wanted: Originals = new Map();
  for (const { hash, policy } of Object.values(files)) {
    const text = fresh.get(hash) ?? stored.get(hash);
    if (policy === "generated" && text !== undefined) wanted.set(hash, text);
  }
  if (wanted.size === stored.size && [...wanted.keys()].every((hash) => stored.has(hash))) return [];
  const path = originalsPath(setup.layout);
  return [{ action: existsSync(join(root, path)) ? "update" : "create", path, bytes: packOriginals(wanted) }];
}
