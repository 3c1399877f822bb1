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

/** The manifest, and the originals of its files: those in `fresh`, and else those that the host has stored. */
export function writeRecords(
  host: Host,
  fields: Pick<Manifest, "generator" | "setup" | "files">,
  { stored, fresh }: Record<"stored" | "fresh", Originals>,
): Operation[] {
  const wanted: Originals = new Map();
  for (const { hash, policy } of Object.values(fields.files)) {
    const text = fresh.get(hash) ?? stored.get(hash);
    if (policy === "generated" && text !== undefined) wanted.set(hash, text);
  }
  const path = originalsPath(fields.setup.layout);
  const hasArchive = existsSync(join(host.root, path));
  if (fields.setup.vendored) {
    const manifest = writeManifest(host, { ...fields, originals: [...wanted.values()].sort() });
    return hasArchive ? [{ action: "delete", path }, ...manifest] : manifest;
  }
  const manifest = writeManifest(host, { ...fields, originals: undefined });
  // Another zlib would pack the same texts to other bytes.
  const same = wanted.size === stored.size && [...wanted.keys()].every((hash) => stored.has(hash));
  if (hasArchive && same) return manifest;
  return [{ action: hasArchive ? "update" : "create", path, bytes: packOriginals(wanted) }, ...manifest];
}
