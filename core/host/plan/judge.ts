import { hashOf, type ManifestEntry } from "../manifest.js";
import type { FileChange } from "./plan.js";

/** What a plan may do with one file. `edited` and `foreign` are conflicts. */
export type Verdict =
  { is: "same" | "keep" | "edited" | "foreign" } | { is: "write" | "merge"; content: string };

export interface Found {
  current: string | undefined;
  entry: ManifestEntry | undefined;
  /** What `entry.hash` was taken from, where that is still known. */
  original: string | undefined;
}

/** A file that the plan lists, and what may be done with it. */
export interface Planned extends FileChange {
  found: Found;
  verdict: Verdict;
  /** The files whose edits it takes over. */
  carriedFrom?: string[];
}

/** A formatter's work is no edit. */
export async function isUntouched(path: string, { current, entry, original }: Found): Promise<boolean> {
  if (current === undefined || !entry) return false;
  if (hashOf(current, entry.policy) === entry.hash) return true;
  return original !== undefined && (await import("./merge.js")).differsOnlyInFormat(original, current, path);
}

export async function judge(
  { path, content, policy }: FileChange,
  found: Found,
  force: boolean,
): Promise<Verdict> {
  const { current, entry, original } = found;
  const write = { is: "write", content } as const;
  if (current === content) return { is: "same" };
  if (current === undefined || policy === "merged") return write;
  if (policy === "starter") return { is: "keep" };
  if (!entry) return force ? write : { is: "foreign" };
  const oursUnchanged = hashOf(content, policy) === entry.hash;
  if (hashOf(current, entry.policy) === entry.hash) return oursUnchanged ? { is: "same" } : write;
  if (policy === "hooks") return { is: "keep" };
  if (force) return write;
  if (oursUnchanged && policy !== "requested") return { is: "keep" };
  if (policy === "vendored") return (await isUntouched(path, found)) ? write : { is: "edited" };
  if (original === undefined) return { is: "edited" };
  const { mergeVersions } = await import("./merge.js");
  const merged = await mergeVersions({ original, yours: current, ours: content }, path);
  return merged === undefined ? { is: "edited" } : { is: "merge", content: merged };
}
