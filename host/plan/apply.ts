import type { Env } from "../../scaffolds/runtime/message.js";
import { detectPackageManager, type PackageManager } from "../detect/package-manager.js";
import type { Host } from "../host.js";
import { withRegistry } from "../templates/registry.js";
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
  changes: { path: string; action: Operation["action"]; diff?: string }[];
  /** Added to package.json. */
  packages: Package[];
  packageManager: PackageManager;
  install: "done" | "needed" | "none";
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
    })),
    packages: undeclared(host, plan),
    packageManager: await detectPackageManager(host.root),
    install: needsInstall(host, plan) ? "needed" : "none",
  };
  if (dryRun) return applied;

  // From here Ctrl-C undoes the work, where it would have ended the process.
  const signal = installer?.interruption();
  const transaction = beginTransaction(host.root);
  const isPackageJson = ({ path }: Operation): boolean => path === "package.json";
  process.once("exit", transaction.undo);
  try {
    // The slow step comes first, so that even a killed process leaves no code without its packages.
    transaction.perform(operations.filter(isPackageJson));
    if (installer && signal && applied.install === "needed") {
      const { install, touchedByInstall } = await import("./install.js");
      touchedByInstall(host.root).forEach(transaction.protect);
      await installer.progress(`Installing packages with ${applied.packageManager}`, () =>
        install(host.root, applied.packageManager, installer.env, signal),
      );
      applied.install = "done";
    }
    transaction.perform(operations.filter((operation) => !isPackageJson(operation)));
  } catch (error) {
    transaction.undo();
    throw error;
  } finally {
    process.off("exit", transaction.undo);
  }
  return applied;
}
