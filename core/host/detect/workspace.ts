import { join, posix } from "node:path";
import type { Host } from "../host.js";
import { readTextFile } from "../text-file.js";
import { detectFramework } from "./framework.js";
import { readPackageJson } from "./package-json.js";

async function workspacePatterns({ root, packageJson: { workspaces } }: Host): Promise<string[]> {
  const pnpm = readTextFile(join(root, "pnpm-workspace.yaml"));
  const declared = pnpm ? (await import("yaml")).parse(pnpm.text, { logLevel: "silent" }) : workspaces;
  const patterns: unknown = Array.isArray(declared) ? declared : declared?.packages;
  return Array.isArray(patterns) ? patterns.map(String) : [];
}

/** Where `host` is only a workspace's root: the folders of its apps, or of all its packages when none is a server. */
export async function workspaceApps(host: Host): Promise<string[] | undefined> {
  if (host.framework !== "node") return undefined;
  const patterns = await workspacePatterns(host);
  if (patterns.length === 0) return undefined;
  const { default: glob } = await import("fast-glob");
  const manifests = patterns.map((pattern) => `${pattern.replace(/\/$/, "")}/package.json`);
  const found = await glob(manifests, { cwd: host.root, ignore: ["**/node_modules/**"] });
  const folders = found.map((file) => posix.normalize(posix.dirname(file))).sort();
  if (folders.includes(".")) return undefined;
  const apps = folders.filter(
    (dir) => detectFramework(readPackageJson(join(host.root, dir)) ?? {}) !== "node",
  );
  return apps.length > 0 ? apps : folders;
}
