import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ancestors } from "../host/detect/package-json.js";
import type { FileChange } from "../host/plan/plan.js";

/** Runs `work` on a copy of the new files outside the host, which sees the host's packages. The host stays as it is. */
export async function staged<Result>(
  root: string,
  files: FileChange[],
  work: (dir: string) => Promise<Result>,
): Promise<Result> {
  const dir = mkdtempSync(join(tmpdir(), "email-automater-migrate-"));
  try {
    const packages = ancestors(root)
      .map((each) => join(each, "node_modules"))
      .find(existsSync);
    if (packages) symlinkSync(packages, join(dir, "node_modules"), "junction");
    for (const { path, content } of files) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), content);
    }
    return await work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}
