import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { ancestors } from "../host/detect/package-json.js";
import type { Host } from "../host/host.js";
import type { FileChange } from "../host/plan/plan.js";
import type { Data } from "../scanner/engines/engine.js";
import { allExprs } from "../scanner/engines/form.js";
import { loadTemplate } from "../templates/load.js";
import { Coverage, type Walkable } from "./coverage.js";
import type { Converted, MigrationInput } from "./draft.js";
import { draftWithEarlierRuns } from "./draft.js";
import type { Module, Output } from "./output.js";
import { prove, type Verdict } from "./prove.js";
import { type Migration, reasonOf } from "./result.js";

/** Runs `work` on a temporary copy of the new files, linked to the host's packages. The host isn't changed. */
async function inTempCopy<Result>(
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

/** Adds the reason to the file's header, so that nobody assumes that it is proven. */
function withDoubt(code: string, doubt: string): string {
  const line = `// Not proven: ${doubt.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`;
  return code.replace(/^\/\/ Migrated from .*/m, (origin) => `${origin}\n${line}`);
}

async function verdictOn(
  { migration, module, original, ownSubject, pieces }: Converted,
  output: Output,
  dir: string,
  env: Env,
): Promise<Verdict> {
  const { isFilled } = await import("../../scaffolds/migrated/markup.js");
  const functions: Data = { isFilled };
  for (const expr of allExprs(pieces)) {
    if (expr.kind !== "helper") continue;
    const { name, helper } = output.helper(expr.name);
    const call = await helper.load();
    functions[name] = (...args: unknown[]): unknown =>
      call(...args, { hash: {}, fn: () => true, inverse: () => false });
  }
  const walkable = ({ unit, printing }: Module): Walkable => ({ pieces: unit.pieces, printing });
  const loaded = await loadTemplate(
    { name: module.name, file: join(dir, migration.output ?? module.path), placeholder: false },
    { root: dir, env, required: [] },
  );
  if (ownSubject) {
    const before = (await ownSubject.render(loaded.previewProps)).trim();
    const { subject } = await loaded.render(loaded.previewProps);
    if (before !== subject)
      return {
        samples: 0,
        doubt: `The old subject is ${JSON.stringify(before)} and the new one ${JSON.stringify(subject)}.`,
      };
  }
  return prove({
    props: module.props,
    template: walkable(module),
    coverage: new Coverage((part) => walkable(output.part(part)), functions),
    renderOld: original.render,
    renderNew: async (data) => (await loaded.render(data)).html,
  });
}

/** Converts and proves each template. Nothing in the host is written. */
export async function migrateAll(
  host: Host,
  wanted: MigrationInput[],
  env: Env,
  onProgress: (label: string) => void,
): Promise<{ migrations: Migration[]; files: FileChange[] }> {
  const { migrations, converted, output, changes } = await draftWithEarlierRuns(host, wanted);
  await inTempCopy(host.root, changes, async (dir) => {
    for (const each of converted.filter(({ migration }) => migration.status === "unproven")) {
      onProgress(`Proving ${each.migration.file}`);
      const { samples, doubt } = await verdictOn(each, output, dir, env).catch((error: unknown) => ({
        samples: 0,
        doubt: reasonOf(error),
      }));
      Object.assign(each.migration, { samples }, doubt ? { reason: doubt } : { status: "proven" });
      const change = changes.find(({ path }) => path === each.migration.output);
      if (doubt && change) change.content = withDoubt(change.content, doubt);
    }
  });
  return { migrations, files: changes };
}
