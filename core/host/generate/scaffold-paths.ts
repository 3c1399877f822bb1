import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import { packageRoot } from "../../package-root.js";
import type { Host } from "../host.js";
import type { Layout } from "../manifest.js";

/** The scaffold that an import such as `runtime/mail/errors.js` names. */
export function resolveScaffold(imported: string): string {
  const component = imported.replace(/\.js$/, ".tsx");
  return existsSync(join(packageRoot, "scaffolds", component)) ? component : imported.replace(/\.js$/, ".ts");
}

/** The folders whose files go straight into the host's runtime folder. */
const TOP_FOLDERS = ["app/email/", "runtime/mail/", "app/", "runtime/"];

/** Where a scaffold goes in a host, as a file of its own. */
export function placeOf({ layout }: Host, scaffold: string): string {
  if (scaffold === CONFIG_FILE) return scaffold;
  if (scaffold.startsWith("emails/")) return posix.join(layout.templates, posix.basename(scaffold));
  if (scaffold.startsWith("app/lib/")) return posix.join(layout.lib, posix.basename(scaffold));
  const top = TOP_FOLDERS.find((folder) => scaffold.startsWith(folder)) ?? "";
  return posix.join(layout.runtime, scaffold.slice(top.length));
}

/** Whether some set-up of this release would write this file in the runtime's folder. */
export function hasScaffold({ layout }: Host, path: string): boolean {
  const name = posix.relative(layout.runtime, path).replace(/\.js$/, ".ts");
  return TOP_FOLDERS.some((folder) => existsSync(join(packageRoot, "scaffolds", folder, name)));
}

export function vendorFolder({ runtime }: Layout): string {
  return posix.join(runtime, "vendor");
}

export function vendorPath({ layout }: Host, module: string): string {
  return posix.join(vendorFolder(layout), `${module}.ts`);
}

export function readScaffold(scaffold: string): string {
  return readFileSync(join(packageRoot, "scaffolds", scaffold), "utf8").replaceAll("\r\n", "\n");
}
