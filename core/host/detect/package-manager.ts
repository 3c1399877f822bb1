import { detect } from "package-manager-detector/detect";

export type PackageManager = "npm" | "pnpm" | "yarn" | "bun";

/** By the nearest lockfile or `packageManager` field, which in a workspace is some folders up. */
export async function detectPackageManager(root: string): Promise<PackageManager> {
  const name = (await detect({ cwd: root }))?.name;
  return name === "pnpm" || name === "yarn" || name === "bun" ? name : "npm";
}
