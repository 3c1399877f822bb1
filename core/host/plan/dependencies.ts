import { existsSync } from "node:fs";
import { join } from "node:path";
import { ancestors, declaredRange, installedVersion } from "../detect/package-json.js";
import type { Host } from "../host.js";
import { setJsonValue } from "../json-edit.js";
import { readTextFile } from "../text-file.js";
import type { Package, Plan } from "./plan.js";

/** The plan's packages that the host doesn't declare. One that it does keeps the host's own version. */
export function undeclared({ packageJson }: Host, { packages = [] }: Plan): Package[] {
  const byName = new Map(packages.map((entry) => [entry.name, entry]));
  return [...byName.values()].filter(({ name }) => declaredRange(packageJson, name) === undefined);
}

export function needsInstall(host: Host, plan: Plan): boolean {
  if (undeclared(host, plan).length > 0) return true;
  // Yarn's Plug'n'Play has no node_modules to look in.
  if (ancestors(host.root).some((dir) => existsSync(join(dir, ".pnp.cjs")))) return false;
  return (plan.packages ?? []).some(({ name }) => installedVersion(host.root, name) === undefined);
}

/** Puts the new packages into the plan's package.json, so that `--dry-run` shows them and `--no-install` records them. */
export function withDependencies(host: Host, plan: Plan): Plan {
  const packages = undeclared(host, plan);
  if (packages.length === 0) return plan;
  const path = "package.json";
  const before =
    plan.files.find((file) => file.path === path)?.content ?? readTextFile(join(host.root, path))?.text;
  const content = packages.reduce(
    (text, { name, version, dev }) =>
      setJsonValue(text, [dev ? "devDependencies" : "dependencies", name], version, { sorted: true }),
    before ?? "{}",
  );
  return {
    ...plan,
    files: [...plan.files.filter((file) => file.path !== path), { path, content, policy: "merged" }],
  };
}
