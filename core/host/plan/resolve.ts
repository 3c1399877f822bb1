import { dirname, join } from "node:path";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Host } from "../host.js";
import { hashOf } from "../manifest.js";
import { readTextFile } from "../text-file.js";
import { type Found, isUntouched, judge } from "./judge.js";
import { type Originals, readOriginals } from "./originals.js";
import type { Operation, Plan } from "./plan.js";
import { writeManifest, writeOriginals, writeText } from "./records.js";

interface Conflict {
  path: string;
  edited: boolean;
}

export function conflictError(conflicts: Conflict[], { setup }: Plan): EmailError {
  const ownLib = conflicts.some(({ path, edited }) => !edited && dirname(path) === setup?.layout.lib);
  const elsewhere = ownLib ? `, or pass --lib-dir ${setup?.layout.lib}/mail to put ours beside it` : "";
  const lines = conflicts.map(({ path, edited }) =>
    edited ? `${path} has been edited.` : `${path} exists, and isn't a file that we wrote.`,
  );
  return new EmailError(
    "conflict",
    `${lines.join(" ")} Nothing was changed.`,
    `To keep your version, rename it and run this again${elsewhere}. To replace it, pass --force.`,
    { files: conflicts.map(({ path }) => path) },
  );
}

async function diff(path: string, before: string, after: string): Promise<string> {
  return (await import("./diff.js")).diffOf(path, before, after);
}

/** Generated files that a plan for the whole runtime no longer lists. */
function unplanned({ manifest }: Host, plan: Plan): string[] {
  const planned = new Set(plan.files.map(({ path }) => path));
  return Object.entries(manifest?.files ?? {}).flatMap(([path, { policy }]) =>
    policy === "generated" && !planned.has(path) ? path : [],
  );
}

async function deleteUntouched(paths: string[], find: (path: string) => Found): Promise<Operation[]> {
  const operations: Operation[] = [];
  for (const path of paths) {
    const found = find(path);
    if (found.current === undefined) continue;
    operations.push(
      (await isUntouched(path, found)) ? { action: "delete", path } : { action: "keep", path, unused: true },
    );
  }
  return operations;
}

/** Works out, without writing, what a plan does to the files as they are now. Throws on a conflict that stops it. */
export async function resolvePlan(
  host: Host,
  plan: Plan,
  { force }: { force: boolean },
): Promise<Operation[]> {
  const { root, manifest } = host;
  const files = { ...manifest?.files };
  const stored: Originals = plan.setup ? readOriginals(root, plan.setup.layout) : new Map();
  const fresh: Originals = new Map();
  const find = (path: string): Found => {
    const entry = manifest?.files[path];
    return {
      current: readTextFile(join(root, path))?.text,
      entry,
      original: entry && stored.get(entry.hash),
    };
  };
  const operations: Operation[] = [];
  const refused: Conflict[] = [];

  for (const change of plan.files) {
    const { path, content, policy } = change;
    const found = find(path);
    const { current = "", original = current } = found;
    const resolved = plan.upgrade?.resolved.includes(path) && found.current !== undefined;
    const verdict = resolved ? ({ is: "same" } as const) : await judge(change, found, force);
    const hash = hashOf(content, policy);
    fresh.set(hash, content);
    if (verdict.is === "edited" && plan.upgrade) {
      operations.push({ action: "conflict", path, diff: await diff(path, original, content) });
    } else if (verdict.is === "edited" || verdict.is === "foreign") {
      refused.push({ path, edited: verdict.is === "edited" });
    } else if (verdict.is === "keep") {
      operations.push({ action: "keep", path });
    } else if (policy !== "merged") {
      files[path] = { hash, policy };
    }
    if (!("content" in verdict)) continue;
    const notes = {
      ...(verdict.is === "merge" ? { action: "merge" as const } : {}),
      ...(change.showDiff ? { diff: await diff(path, current, content) } : {}),
    };
    operations.push(...writeText(root, path, verdict.content).map((write) => Object.assign(write, notes)));
  }
  if (refused.length > 0) throw conflictError(refused, plan);

  const setup = plan.setup ?? manifest?.setup;
  if (!setup) return operations;
  if (!plan.setup) return [...operations, ...writeManifest(host, { setup, files })];

  // A file that was left as it is may still import what is no longer needed.
  const finished = !operations.some(({ action }) => action === "conflict");
  const leftovers = finished ? unplanned(host, plan) : [];
  const removals = await deleteUntouched(leftovers, find);
  for (const path of leftovers) {
    if (!removals.some((removal) => removal.path === path && removal.action === "keep")) delete files[path];
  }
  const generator = plan.generator && {
    ...plan.generator,
    ...(finished ? {} : { fingerprint: "unfinished" }),
  };
  return [
    ...removals,
    ...operations,
    ...writeOriginals(root, { setup, files }, { stored, fresh }),
    ...writeManifest(host, { ...(generator && { generator }), setup, files }),
  ];
}
