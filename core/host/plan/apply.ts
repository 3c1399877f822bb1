import { realpathSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../../scaffolds/runtime/mail/hash.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { withRegistry } from "../../templates/registry.js";
import { detectPackageManager, type PackageManager } from "../detect/package-manager.js";
import type { Host } from "../host.js";
import { tryLock } from "../lock.js";
import { needsInstall, undeclared, withDependencies } from "./dependencies.js";
import { inHostLanguage } from "./language.js";
import type { Operation, Package, Plan } from "./plan.js";
import { resolvePlan } from "./resolve.js";
import { beginTransaction, checkWritable } from "./transaction.js";

export interface ApplyOptions {
  dryRun?: boolean;
  force?: boolean;
  /** Left out, packages are recorded in package.json and not installed. */
  installer?: {
    /** The real environment: a host's `.env` is not for its package manager. */
    env: Env;
    interruption(): AbortSignal;
    progress(label: string, work: () => Promise<void>): Promise<void>;
  };
}

export interface Applied {
  changes: {
    path: string;
    action: Operation["action"];
    diff?: string;
    edit?: string;
    unused?: true;
    carriedFrom?: string[];
    moved?: { to: string | null };
  }[];
  /** Added to package.json. */
  packages: Package[];
  packageManager: PackageManager;
  install: "done" | "needed" | "none";
}

/** An install can take minutes, and the plan knows nothing of what somebody saves meanwhile. */
function watchFiles(root: string, operations: Operation[]): () => void {
  const paths = operations.filter(({ action }) => action !== "keep").map(({ path }) => path);
  const stamp = (path: string): number | undefined =>
    statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs;
  const before = paths.map(stamp);
  return () => {
    const changed = paths.find((path, index) => stamp(path) !== before[index]);
    if (changed === undefined) return;
    const message = `${changed} changed while the packages were being installed, so nothing was written.`;
    const hint = "Run this again. If an install script changes that file, pass --no-install.";
    throw new EmailError("changed_meanwhile", message, hint, { file: changed });
  };
}

/** A failed install puts package.json and the lockfile back, which would undo another command's install. */
async function lockInstalls(root: string): Promise<() => Promise<void>> {
  const name = `email-automater-${fingerprint(realpathSync(root), process.getuid?.())}.lock`;
  // Where no lock can be made, as in a read-only temporary folder, one command at a time still works.
  const unlock = await tryLock(join(tmpdir(), name)).catch(() => async () => {});
  if (unlock) return unlock;
  const message = "Another email-automater command is installing packages in this app. Nothing was changed.";
  throw new EmailError("changed_meanwhile", message, "Let it finish, and run this again.");
}

/** Checks a plan for conflicts, then carries out all of it or none of it. */
export async function applyPlan(host: Host, given: Plan, options: ApplyOptions = {}): Promise<Applied> {
  const { dryRun = false, force = false, installer } = options;
  const plan = withDependencies(host, await withRegistry(host, await inHostLanguage(host, given)));
  const operations = await resolvePlan(host, plan, { force });
  checkWritable(host.root, operations);
  const applied: Applied = {
    changes: operations.map(({ path, action, ...rest }) => ({
      path,
      action,
      ...("diff" in rest && { diff: rest.diff }),
      ...("edit" in rest && { edit: rest.edit }),
      ...("unused" in rest && { unused: rest.unused }),
      ...("carriedFrom" in rest && { carriedFrom: rest.carriedFrom }),
      ...("moved" in rest && { moved: rest.moved }),
    })),
    packages: undeclared(host, plan),
    packageManager: await detectPackageManager(host.root),
    install: needsInstall(host, plan) ? "needed" : "none",
  };
  if (dryRun) return applied;

  // From here Ctrl-C undoes the work, where it would have ended the process.
  const signal = installer?.interruption();
  const unlock = installer && applied.install === "needed" ? await lockInstalls(host.root) : undefined;
  const transaction = beginTransaction(host.root);
  const isPackageJson = ({ path }: Operation): boolean => path === "package.json";
  const later = operations.filter((operation) => !isPackageJson(operation));
  process.once("exit", transaction.undo);
  try {
    // The slow step comes first, so that even a killed process leaves no code without its packages.
    transaction.perform(operations.filter(isPackageJson));
    if (installer && signal && applied.install === "needed") {
      const { install, touchedByInstall } = await import("./install.js");
      touchedByInstall(host.root).forEach(transaction.protect);
      const refuseChanges = watchFiles(host.root, later);
      await installer.progress(`Installing packages with ${applied.packageManager}`, () =>
        install(host.root, applied.packageManager, installer.env, signal),
      );
      refuseChanges();
      applied.install = "done";
    }
    transaction.perform(later);
  } catch (error) {
    transaction.undo();
    throw error;
  } finally {
    process.off("exit", transaction.undo);
    await unlock?.();
  }
  return applied;
}
