import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { type Data, isRecord, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "../json.js";
import { readTextFile } from "../text-file.js";
import type { Applied } from "./apply.js";
import type { Operation } from "./plan.js";
import { writeText } from "./records.js";
import { conflictError } from "./resolve.js";
import { beginTransaction, checkWritable } from "./transaction.js";

/** Folders that are wholly ours, in a place that needn't be a host. Each keeps its own record of what was written. */
export interface FolderPlan {
  root: string;
  /** Their contents, by the folder's path from `root` and then the file's path in it. */
  folders: Record<string, Record<string, string | Uint8Array>>;
  /** Which files of an earlier run stay, though this plan doesn't list them. The others are removed. */
  keeps?: (name: string) => boolean;
}

export const RECORD_FILE = ".email-automater.json";

/** Git may change a file's line ends, which is no edit. */
function hashOf(content: string | Uint8Array): string {
  const text = Buffer.from(content).toString("latin1").replaceAll("\r\n", "\n");
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** The hash of each file as it was written, by its path in the folder. */
function readRecord(root: string, folder: string): Data {
  const path = posix.join(folder, RECORD_FILE);
  const record = parseJson(readTextFile(join(root, path))?.text ?? "{}", path);
  if (Number(readPath(record, "version")) > 1)
    throw new EmailError(
      "newer_record",
      `${path} was written by a newer email-automater.`,
      "Update email-automater.",
    );
  const files = readPath(record, "files");
  return isRecord(files) ? files : {};
}

function resolveFolder({ root, folders, keeps }: FolderPlan, folder: string): Operation[] {
  const [files = {}, recordPath] = [folders[folder], posix.join(folder, RECORD_FILE)];
  const before = readRecord(root, folder);
  const kept = Object.entries(before).filter(([name]) => !(name in files) && keeps?.(name));
  const operations = Object.keys({ ...before, ...files }).flatMap((name): Operation[] => {
    const [path, content] = [posix.join(folder, name), files[name]];
    const current = existsSync(join(root, path)) ? hashOf(readFileSync(join(root, path))) : undefined;
    const untouched = current === undefined || current === before[name];
    if (content === undefined)
      return current && untouched && !keeps?.(name) ? [{ action: "delete", path }] : [];
    if (current === hashOf(content)) return [];
    const action = current === undefined ? "create" : "update";
    if (untouched) return [{ action, path, bytes: Buffer.from(content) }];
    return [
      hashOf(content) === before[name] ? { action: "keep", path } : { action: "conflict", path, diff: "" },
    ];
  });
  const written = Object.entries(files).map(([name, content]): [string, unknown] => [name, hashOf(content)]);
  const hashes = Object.fromEntries([...kept, ...written].sort(([a], [b]) => (a < b ? -1 : 1)));
  return [
    ...operations,
    ...writeText(root, recordPath, `${JSON.stringify({ version: 1, files: hashes }, null, 2)}\n`),
  ];
}

/** As `applyPlan`: conflicts first, then all of it or none of it. */
export function applyFolderPlan(plan: FolderPlan, options: { dryRun: boolean; force: boolean }): Applied {
  const { root, folders } = plan;
  const operations = Object.entries(folders).flatMap(([folder, files]) =>
    resolveFolder(plan, folder).map((operation): Operation => {
      const content = files[posix.relative(folder, operation.path)];
      const forced =
        options.force && ["keep", "conflict"].includes(operation.action) && content !== undefined;
      return forced ? { action: "update", path: operation.path, bytes: Buffer.from(content) } : operation;
    }),
  );
  const conflicts = operations.filter(({ action }) => action === "conflict");
  const wasOurs = (path: string): boolean =>
    Object.keys(folders).some((folder) => posix.relative(folder, path) in readRecord(root, folder));
  if (conflicts.length > 0)
    throw conflictError(
      conflicts.map(({ path }) => ({ path, edited: wasOurs(path) })),
      { files: [] },
    );
  checkWritable(root, operations);
  const transaction = beginTransaction(root);
  try {
    if (!options.dryRun) transaction.perform(operations);
  } catch (error) {
    transaction.undo();
    throw error;
  }
  const changes = operations.map(({ path, action }) => ({ path, action }));
  return { changes, packages: [], packageManager: "npm", install: "none" };
}
