import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { CONFIG_FILE } from "../../scaffolds/config/file.js";
import type { Host } from "../host.js";
import { packageRoot } from "../package-root.js";

/** The scaffold that an import such as `runtime/render.js` names. */
export function resolveScaffold(imported: string): string {
  const component = imported.replace(/\.js$/, ".tsx");
  return existsSync(join(packageRoot, "scaffolds", component)) ? component : imported.replace(/\.js$/, ".ts");
}

/** Where a scaffold goes in a host. */
export function placeOf({ layout }: Host, scaffold: string): string {
  if (scaffold === CONFIG_FILE) return scaffold;
  const [folder, ...rest] = scaffold.split("/");
  if (folder === "emails") return posix.join(layout.templates, posix.basename(scaffold));
  if (folder === "lib") return posix.join(layout.lib, ...rest);
  return posix.join(layout.runtime, ...(folder === "runtime" ? rest : [scaffold]));
}

export function readScaffold(scaffold: string): string {
  return readFileSync(join(packageRoot, "scaffolds", scaffold), "utf8").replaceAll("\r\n", "\n");
}
