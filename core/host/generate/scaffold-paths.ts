import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import { packageRoot } from "../../package-root.js";
import type { Host } from "../host.js";

/** The scaffold that an import such as `runtime/mail/errors.js` names. */
export function resolveScaffold(imported: string): string {
  const component = imported.replace(/\.js$/, ".tsx");
  return existsSync(join(packageRoot, "scaffolds", component)) ? component : imported.replace(/\.js$/, ".ts");
}

/** The folders whose files go straight into the host's runtime folder. */
const TOP_FOLDERS = /^(app\/email|runtime\/mail|app|runtime)\//;

/** Where a scaffold goes in a host, as a file of its own. */
export function placeOf({ layout }: Host, scaffold: string): string {
  if (scaffold === CONFIG_FILE) return scaffold;
  if (scaffold.startsWith("emails/")) return posix.join(layout.templates, posix.basename(scaffold));
  if (scaffold.startsWith("app/lib/")) return posix.join(layout.lib, posix.basename(scaffold));
  return posix.join(layout.runtime, scaffold.replace(TOP_FOLDERS, ""));
}

export function readScaffold(scaffold: string): string {
  return readFileSync(join(packageRoot, "scaffolds", scaffold), "utf8").replaceAll("\r\n", "\n");
}
