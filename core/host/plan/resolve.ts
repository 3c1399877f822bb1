import { dirname, join } from "node:path";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Host } from "../host.js";
import { hashOf, UNFINISHED } from "../manifest.js";
import { readTextFile } from "../text-file.js";
import { type Found, judge, type Planned } from "./judge.js";
import {
  carryEdits,
  describeConflict,
  findLeftovers,
  isVendoring,
  type Leftover,
  settleLeftovers,
} from "./leftovers.js";
import { editedVendorFiles, type Originals, originalsFor } from "./originals.js";
import type { Operation, Plan } from "./plan.js";
import { writeManifest, writeRecords, writeText } from "./records.js";

interface Conflict {
  path: string;
  edited: boolean;
}

export function conflictError(conflicts: Conflict[], { setup }: Plan, wayOut?: string): EmailError {
  const ownLib = conflicts.some(({ path, edited }) => !edited && dirname(path) === setup?.layout.lib);
  const elsewhere = ownLib ? `, or pass --lib-dir ${setup?.layout.lib}/mail to put ours beside it` : "";
  const lines = conflicts.map(({ path, edited }) =>
    edited ? `${path} has been edited.` : `${path} exists, and isn't a file that we wrote.`,
  );
  return new EmailError(
    "conflict",
    `${lines.join(" ")} Nothing was changed.`,
    wayOut ?? `To keep your version, rename it and run this again${elsewhere}. To replace it, pass --force.`,
    { files: conflicts.map(({ path }) => path) },
  );
}

/** Throws on the conflicts that stop a whole plan. In an upgrade, any other holds back only its own file. */
function refuseConflicts(host: Host, plan: Plan, planned: Planned[], leftovers: Leftover[]): void {
  const edited = planned.filter(({ verdict }) => verdict.is === "edited");
  const moved = leftovers.filter(({ is }) => is === "moved");
  const refuse = (files: { path: string }[], wayOut?: string): void => {
    const conflicts = files.map(({ path }) => ({ path, edited: true }));
    if (conflicts.length > 0) throw conflictError(conflicts, plan, wayOut);
  };
  refuse(
    edited.some(({ policy }) => policy === "vendored") ? [...edited, ...moved] : [],
    "Vendor files are replaced, not merged. To keep your edit, run `email-automater eject`. To drop it, pass --force.",
  );
  if (isVendoring(host, plan)) {
    refuse(
      [...moved, ...edited],
      "A vendored runtime can't hold edits. Stay ejected, or set an option in its place and pass --force to drop the edit.",
    );
  }
  const conflicts = [
    ...planned.filter(({ verdict }) => verdict.is === "foreign").map(({ path }) => ({ path, edited: false })),
    ...(plan.upgrade ? [] : edited).map(({ path }) => ({ path, edited: true })),
  ];
  if (conflicts.length > 0) throw conflictError(conflicts, plan);
  if (!plan.upgrade)
    refuse(moved, "Its code has moved. Run `email-automater upgrade` first, which shows where.");
}

function dropConflicts(planned: Planned[], leftovers: Leftover[]): void {
  for (const file of planned) {
    if (["edited", "foreign"].includes(file.verdict.is))
      file.verdict = { is: "write", content: file.content };
  }
  for (const leftover of leftovers) if (leftover.is === "moved") leftover.is = "obsolete";
}

async function operationsFor(root: string, file: Planned, planned: Planned[]): Promise<Operation[]> {
  const { path, content, verdict, carriedFrom } = file;
  if (verdict.is === "edited") return [await describeConflict(file, planned)];
  if (verdict.is === "keep") return [{ action: "keep", path }];
  if (!("content" in verdict)) return [];
  const notes = {
    ...(verdict.is === "merge" && { action: "merge" as const }),
    ...(carriedFrom && { carriedFrom }),
    ...(file.showDiff && {
      diff: (await import("./diff.js")).diffOf(path, file.found.current ?? "", content),
    }),
  };
  return writeText(root, path, verdict.content).map((write) => Object.assign(write, notes));
}

/** Works out, without writing, what a plan does to the files as they are now. Throws on a conflict that stops it. */
export async function resolvePlan(
  host: Host,
  plan: Plan,
  { force }: { force: boolean },
): Promise<Operation[]> {
  const { root, manifest } = host;
  const stored: Originals = plan.setup ? await originalsFor(host) : new Map();
  const find = (path: string): Found => {
    const entry = manifest?.files[path];
    return {
      current: readTextFile(join(root, path))?.text,
      entry,
      original: entry && stored.get(entry.hash),
    };
  };
  // `--force` resets every edited file. But when the runtime can't hold an edit, the user is told to set an option
  // in its place and pass `--force`. Then it drops only the edits that are in the way.
  const resetsAll = force && !isVendoring(host, plan) && editedVendorFiles(host).length === 0;
  const planned: Planned[] = [];
  for (const change of plan.files) {
    const found = find(change.path);
    const resolved = plan.upgrade?.resolved.includes(change.path) && found.current !== undefined;
    planned.push({
      ...change,
      found,
      verdict: resolved
        ? { is: "same" }
        : await judge(change, found, change.policy === "vendored" ? force : resetsAll),
    });
  }
  const leftovers = plan.setup ? await findLeftovers(host, plan, find) : [];
  if (!resetsAll) await carryEdits(planned, leftovers);
  if (force) dropConflicts(planned, leftovers);
  refuseConflicts(host, plan, planned, leftovers);

  const operations: Operation[] = [];
  const files = { ...manifest?.files };
  const fresh: Originals = new Map();
  for (const file of planned) {
    const { path, content, policy, verdict } = file;
    const hash = hashOf(content, policy);
    fresh.set(hash, content);
    if (policy !== "merged" && verdict.is !== "edited" && verdict.is !== "keep")
      files[path] = { hash, policy };
    operations.push(...(await operationsFor(root, file, planned)));
  }
  if (!plan.setup) {
    return manifest ? [...operations, ...writeManifest(host, { setup: manifest.setup, files })] : operations;
  }

  const finished =
    !operations.some(({ action }) => action === "conflict") && !leftovers.some(({ is }) => is === "moved");
  const removals = await settleLeftovers(leftovers, planned, files, finished);
  const generator = plan.generator && {
    ...plan.generator,
    ...(finished ? {} : { fingerprint: UNFINISHED }),
  };
  const fields = { ...(generator && { generator }), setup: plan.setup, files };
  return [...removals, ...operations, ...writeRecords(host, fields, { stored, fresh })];
}
