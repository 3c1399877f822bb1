import { basename } from "node:path";
import type { Host } from "../host.js";

/** A host for a folder that is no app, whose runtime is plain ES modules in `runtime`. */
export function folderHost(root: string, runtime: string): Host {
  return {
    root,
    packageJson: { type: "module" },
    brand: basename(root),
    framework: "node",
    compiler: { tsconfig: undefined, options: {}, rootDir: undefined, includes: () => true },
    language: "typescript",
    sourceDir: "",
    layout: { templates: "emails", runtime, lib: "lib" },
    components: "react-email",
    vendored: false,
    manifest: undefined,
  };
}
