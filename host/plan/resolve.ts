import { dirname, join } from "node:path";
import { EmailError } from "../../scaffolds/runtime/errors.js";
import type { Host } from "../host.js";
import { hashOf, MANIFEST_FILE, MANIFEST_VERSION, type ManifestEntry } from "../manifest.js";
import { PLAIN_STYLE, readTextFile, type TextStyle } from "../text-file.js";
import type { FileChange, Plan, Policy } from "./plan.js";

/** What will happen to one file. `keep` is a file that differs from our text and stays as it is. */
export type Operation =
  | { action: "create" | "update"; path: string; content: string; style: TextStyle }
  | { action: "delete" | "keep"; path: string };

type Verdict = "create" | "update" | "same" | "keep" | "edited" | "foreign";

/** Not even `--force` replaces these. */
const KEPT: Policy[] = ["starter", "hooks"];

function judge(change: FileChange, current: string | undefined, entry: ManifestEntry | undefined): Verdict {
  const { content, policy } = change;
  if (current === undefined) return "create";
  if (current === content) return "same";
  if (policy === "merged") return "update";
  if (policy === "starter") return "keep";
  if (!entry) return "foreign";
  const oursUnchanged = hashOf(content, policy) === entry.hash;
  const untouched = hashOf(current, entry.policy) === entry.hash;
  if (untouched) return policy === "derived" && oursUnchanged ? "same" : "update";
  return policy === "hooks" || (oursUnchanged && policy !== "requested") ? "keep" : "edited";
}

function conflictError(conflicts: { path: string; verdict: Verdict }[], { setup }: Plan): EmailError {
  const ownLib = conflicts.some(
    ({ path, verdict }) => verdict === "foreign" && dirname(path) === setup?.layout.lib,
  );
  const elsewhere = ownLib ? `, or pass --lib-dir ${setup?.layout.lib}/mail to put ours beside it` : "";
  const lines = conflicts.map(({ path, verdict }) =>
    verdict === "edited" ? `${path} has been edited.` : `${path} exists, and isn't a file that we wrote.`,
  );
  return new EmailError(
    "conflict",
    `${lines.join(" ")} Nothing was changed.`,
    `To keep your version, rename it and run this again${elsewhere}. To replace it, pass --force.`,
    { files: conflicts.map(({ path }) => path) },
  );
}

function write(root: string, path: string, content: string): Operation[] {
  const current = readTextFile(join(root, path));
  if (current?.text === content) return [];
  return [{ action: current ? "update" : "create", path, content, style: current?.style ?? PLAIN_STYLE }];
}

/** Generated files that a plan for the whole runtime no longer lists. Only untouched ones are deleted. */
function leftovers({ root, manifest }: Host, plan: Plan): Operation[] {
  if (!plan.setup) return [];
  const planned = new Set(plan.files.map(({ path }) => path));
  return Object.entries(manifest?.files ?? {}).flatMap(([path, { hash, policy }]): Operation[] => {
    if (planned.has(path) || policy !== "generated") return [];
    const current = readTextFile(join(root, path));
    return current ? [{ action: hashOf(current.text, policy) === hash ? "delete" : "keep", path }] : [];
  });
}

/** Works out, without writing, what a plan does to the files as they are now. Throws on any conflict. */
export function resolvePlan(host: Host, plan: Plan, { force }: { force: boolean }): Operation[] {
  const entries = new Map(Object.entries(host.manifest?.files ?? {}));
  const operations = leftovers(host, plan);
  const conflicts: { path: string; verdict: Verdict }[] = [];
  for (const { action, path } of operations) if (action === "delete") entries.delete(path);

  for (const change of plan.files) {
    const { path, content, policy } = change;
    const judged = judge(change, readTextFile(join(host.root, path))?.text, entries.get(path));
    const forceable =
      judged === "edited" || judged === "foreign" || (judged === "keep" && !KEPT.includes(policy));
    const verdict = force && forceable ? "update" : judged;
    if (verdict === "edited" || verdict === "foreign") conflicts.push({ path, verdict });
    if (verdict === "keep") operations.push({ action: "keep", path });
    else if (policy !== "merged") entries.set(path, { hash: hashOf(content, policy), policy });
    if (verdict === "create" || verdict === "update") operations.push(...write(host.root, path, content));
  }
  if (conflicts.length > 0) throw conflictError(conflicts, plan);

  const setup = plan.setup ?? host.manifest?.setup;
  if (!setup) return operations;
  const files = Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  const manifest = { ...host.manifest, version: MANIFEST_VERSION, setup, files };
  if (JSON.stringify(manifest) === JSON.stringify(host.manifest)) return operations;
  return [...operations, ...write(host.root, MANIFEST_FILE, `${JSON.stringify(manifest, null, 2)}\n`)];
}
