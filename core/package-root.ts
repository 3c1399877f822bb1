import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** This file and the bundle in `dist/` are both one folder below the root. */
export const packageRoot: string = fileURLToPath(new URL("..", import.meta.url));

interface OwnPackage {
  version: string;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
}

export function ownPackage(): OwnPackage {
  return JSON.parse(readFileSync(`${packageRoot}/package.json`, "utf8"));
}
