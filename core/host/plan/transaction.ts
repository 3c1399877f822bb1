import * as fs from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { ancestors } from "../detect/package-json.js";
import { encodeText, errorCode } from "../text-file.js";
import type { Operation } from "./plan.js";

function writeError(path: string, error: unknown): EmailError {
  const denied = ["EACCES", "EPERM", "EROFS"].includes(errorCode(error) ?? "");
  return denied
    ? new EmailError(
        "read_only",
        `${path} is read-only. Nothing was changed.`,
        "Make it writable and run this again.",
      )
    : new EmailError(
        "write_failed",
        `${path} can't be written (${messageOf(error)}). Nothing was changed.`,
        "Check that the disk has room and that no file stands where a folder is needed.",
      );
}

function assertWritable(path: string): void {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    // Root passes any access check, but a file marked read-only is still meant to be left alone.
    if ((fs.statSync(path).mode & 0o222) === 0) throw Object.assign(new Error(), { code: "EACCES" });
  } catch (error) {
    throw writeError(path, error);
  }
}

/** Refuses, before anything is written, a path that leaves the host or can't be written. */
export function checkWritable(root: string, operations: Operation[]): void {
  for (const { action, path } of operations) {
    if (action === "keep" || action === "conflict") continue;
    const file = join(root, path);
    if (isAbsolute(path) || relative(root, file).split(/[\\/]/)[0] === "..") {
      throw new EmailError("outside_host", `${path} is outside ${root}.`, "Use a path inside the app.");
    }
    if (fs.existsSync(file)) assertWritable(file);
    assertWritable(ancestors(dirname(file)).find(fs.existsSync) ?? root);
  }
}

/** A reader sees the old bytes or the new, never a part. A symbolic link and the file's mode are kept. */
export function writeAtomically(path: string, bytes: Uint8Array): void {
  const exists = fs.existsSync(path);
  const target = exists ? fs.realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, bytes);
    if (exists) fs.chmodSync(temporary, fs.statSync(target).mode);
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

export interface Transaction {
  /** Notes what is at `path` now, so that `undo` can put it back. A folder is only removed, if it is new. */
  protect(path: string): void;
  perform(operations: Operation[]): void;
  undo(): void;
}

export function beginTransaction(root: string): Transaction {
  const undos: (() => void)[] = [];
  const protect = (path: string): void => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) undos.push(() => fs.rmSync(path, { recursive: true, force: true }));
    if (!stats?.isFile()) return;
    const bytes = fs.readFileSync(path);
    undos.push(() => writeAtomically(path, bytes));
  };
  /** The folders that this leaves empty go too. */
  const remove = (file: string): void => {
    fs.rmSync(file);
    undos.push(() => fs.mkdirSync(dirname(file), { recursive: true }));
    const isEmpty = (dir: string): boolean =>
      fs.lstatSync(dir).isDirectory() && fs.readdirSync(dir).length === 0;
    for (let dir = dirname(file); relative(root, dir) !== "" && isEmpty(dir); dir = dirname(dir))
      fs.rmdirSync(dir);
  };
  const performOne = (operation: Operation, file: string): void => {
    if (operation.action === "keep" || operation.action === "conflict") return;
    const created = fs.mkdirSync(dirname(file), { recursive: true });
    if (created) undos.push(() => fs.rmSync(created, { recursive: true, force: true }));
    protect(file);
    if ("content" in operation) writeAtomically(file, encodeText(operation.content, operation.style));
    else if ("bytes" in operation) writeAtomically(file, operation.bytes);
    else remove(file);
  };
  return {
    protect,
    perform(operations) {
      for (const operation of operations) {
        try {
          performOne(operation, join(root, operation.path));
        } catch (error) {
          throw writeError(operation.path, error);
        }
      }
    },
    undo() {
      for (const undo of undos.splice(0).reverse()) undo();
    },
  };
}
