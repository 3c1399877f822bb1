import { hasScaffold } from "../generate/scaffold-paths.js";
import type { Host } from "../host.js";
import { hashOf, isOurs, type Manifest } from "../manifest.js";
import { type Found, isUntouched, type Planned } from "./judge.js";
import type { Operation, Plan } from "./plan.js";

/** A file of ours that a plan for the whole runtime no longer lists. */
export interface Leftover {
  path: string;
  found: Found;
  /**
   * - `obsolete`: it has no edit, or the edit has been carried over or is dropped by `--force`.
   * - `unused`: edited, and part of a provider, store or strategy that the host no longer has.
   * - `moved`: edited, and its code is now in another file.
   * - `released`: the user has settled its conflict, so it is theirs.
   */
  is: "obsolete" | "unused" | "moved" | "released";
}

const isPlanned = (file: Leftover | Planned): file is Planned => "verdict" in file;

/** Whether the plan turns an ejected runtime into a vendored one. */
export const isVendoring = (host: Host, { setup }: Plan): boolean =>
  setup?.vendored === true && !host.vendored;

async function classify(host: Host, plan: Plan, path: string, found: Found): Promise<Leftover["is"]> {
  if (found.current === undefined || (await isUntouched(path, found))) return "obsolete";
  if (plan.upgrade?.resolved.includes(path)) return "released";
  const inRuntime = path.startsWith(`${host.layout.runtime}/`) && found.entry?.policy !== "derived";
  return inRuntime && (isVendoring(host, plan) || !hasScaffold(host, path)) ? "moved" : "unused";
}

export async function findLeftovers(
  host: Host,
  plan: Plan,
  find: (path: string) => Found,
): Promise<Leftover[]> {
  const planned = new Set(plan.files.map(({ path }) => path));
  const leftovers: Leftover[] = [];
  for (const [path, { policy }] of Object.entries(host.manifest?.files ?? {})) {
    if (planned.has(path) || !isOurs(policy)) continue;
    const found = find(path);
    leftovers.push({ path, found, is: await classify(host, plan, path, found) });
  }
  return leftovers;
}

/** The files that can take an edit, as they will be. */
function targetsOf(planned: Planned[]): Map<string, string> {
  return new Map(
    planned
      .filter(({ policy, verdict }) => policy === "generated" && !["edited", "foreign"].includes(verdict.is))
      .map(({ path, verdict, found }) => [
        path,
        "content" in verdict ? verdict.content : (found.current ?? ""),
      ]),
  );
}

/** Carries over the edits that no merge could take: those of moved files, and of code that has left its file. */
export async function carryEdits(planned: Planned[], leftovers: Leftover[]): Promise<void> {
  const unmerged = planned.filter(({ policy, verdict }) => policy === "generated" && verdict.is === "edited");
  for (const source of [...unmerged, ...leftovers.filter(({ is }) => is === "moved")]) {
    const { path } = source;
    const { original, current: yours } = source.found;
    if (original === undefined || yours === undefined) continue;
    const targets = targetsOf(planned);
    if (isPlanned(source)) targets.set(path, source.content);
    const others = [...planned, ...leftovers]
      .filter((file) => file !== source)
      .map(({ found }) => found.original ?? found.current ?? "");
    const carried = await (await import("./carry.js")).carryEdit({ path, original, yours, others }, targets);
    if (!carried) continue;
    if (isPlanned(source)) source.verdict = { is: "write", content: source.content };
    else source.is = "obsolete";
    for (const target of planned) {
      const content = carried.get(target.path);
      if (content === undefined) continue;
      target.verdict = { is: "merge", content };
      if (target.path !== path) target.carriedFrom = [...(target.carriedFrom ?? []), path];
    }
  }
}

/** The user's edit as a diff, without their formatter's changes. Undefined if the original is lost. */
async function editOf(path: string, { original, current = "" }: Found): Promise<string | undefined> {
  if (original === undefined) return undefined;
  const [{ diffOf }, { canonical }] = await Promise.all([import("./diff.js"), import("./merge.js")]);
  const [before, after] = [await canonical(original, path), await canonical(current, path)];
  const plain = diffOf(path, original, current);
  const unformatted = before && after ? diffOf(path, before, after) : plain;
  // Formatting breaks long lines, so it can also make a diff a little longer.
  return unformatted.length * 2 < plain.length ? unformatted : plain;
}

/** Describes an edit that has no place, with the file that most likely holds its code now. */
export async function describeConflict(file: Leftover | Planned, planned: Planned[]): Promise<Operation> {
  const { path, found } = file;
  const { current: yours = "", original = yours } = found;
  const [{ likelyTarget }, { diffOf }] = await Promise.all([import("./carry.js"), import("./diff.js")]);
  const targets = targetsOf(planned);
  if (isPlanned(file)) targets.set(path, file.content);
  const to = (await likelyTarget({ path, original, yours }, targets)) ?? null;
  const edit = await editOf(path, found);
  return {
    action: "conflict",
    path,
    diff: isPlanned(file) ? diffOf(path, original, file.content) : "",
    ...(edit && { edit }),
    ...(!(isPlanned(file) && (to ?? path) === path) && { moved: { to } }),
  };
}

/** What happens to the leftovers. Updates their entries in `files`. */
export async function settleLeftovers(
  leftovers: Leftover[],
  planned: Planned[],
  files: Manifest["files"],
  finished: boolean,
): Promise<Operation[]> {
  const operations: Operation[] = [];
  for (const leftover of leftovers) {
    const { path, found, is } = leftover;
    if (is === "moved") {
      operations.push(await describeConflict(leftover, planned));
    } else if (is === "unused") {
      if (finished) operations.push({ action: "keep", path, unused: true });
    } else if (is === "released" || found.current === undefined) {
      delete files[path];
    } else if (finished) {
      operations.push({ action: "delete", path });
      delete files[path];
    } else if (found.entry) {
      // A file in conflict may still import it. With this hash, the next upgrade won't carry its edit again.
      files[path] = { ...found.entry, hash: hashOf(found.current, found.entry.policy) };
    }
  }
  return operations;
}
