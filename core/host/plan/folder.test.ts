import { expect, test } from "vitest";
import { read, snapshot, tempDir, writeFiles } from "../../../tests/support/cli.js";
import { applyFolderPlan } from "./folder.js";

const apply = (root, files, options) =>
  applyFolderPlan(
    { root, folders: { ours: files } },
    { dryRun: false, force: false, ...options },
  ).changes.map(({ action, path }) => `${action} ${path}`);

test("untouched files are updated or removed, whatever git did to their line ends", () => {
  const root = tempDir();
  apply(root, { "a.md": "one\n", "b.md": "one\n" });
  expect(apply(root, { "a.md": "one\n", "b.md": "one\n" })).toEqual([]);
  writeFiles(root, { "ours/a.md": "one\r\n" });
  expect(apply(root, { "a.md": "two\n" })).toEqual([
    "update ours/a.md",
    "delete ours/b.md",
    "update ours/.email-automater.json",
  ]);
});

test("an edit stays; once our text changes too it is a conflict, until --force", () => {
  const root = tempDir();
  apply(root, { "a.md": "one" });
  writeFiles(root, { "ours/a.md": "mine" });
  expect(apply(root, { "a.md": "one" })).toEqual(["keep ours/a.md"]);
  const before = snapshot(root);
  expect(() => apply(root, { "a.md": "two", "b.md": "new" })).toThrow("ours/a.md has been edited");
  apply(root, { "a.md": "two" }, { force: true, dryRun: true });
  expect(snapshot(root)).toEqual(before);
  apply(root, { "a.md": "two" }, { force: true });
  expect(read(root, "ours/a.md")).toBe("two");
});

test("a file that we never wrote is named as the user's own, and a newer record is refused", () => {
  const root = tempDir({ "ours/a.md": "mine" });
  expect(() => apply(root, { "a.md": "one" })).toThrow("isn't a file that we wrote");
  writeFiles(root, { "ours/.email-automater.json": { version: 2 } });
  expect(() => apply(root, { "b.md": "one" })).toThrow("newer");
});

test("a file that the plan keeps stays ours", () => {
  const root = tempDir();
  apply(root, { "a.md": "one", "b.md": "one" });
  applyFolderPlan({ root, folders: { ours: { "b.md": "two" } }, keeps: () => true }, {});
  expect(apply(root, { "a.md": "two", "b.md": "two" })).toContain("update ours/a.md");
});
