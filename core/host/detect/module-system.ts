import type { Host } from "../host.js";
import { isBundled } from "./framework.js";

export function moduleSystemOf({ framework, packageJson }: Host): "esm" | "commonjs" {
  return isBundled(framework) || packageJson.type === "module" ? "esm" : "commonjs";
}

/** Node's ESM loader needs `.js` on a relative import; Turbopack and ts-node can't follow one to a `.ts` file. */
export function importExtension(host: Host): ".js" | "" {
  if (host.language === "javascript" && isBundled(host.framework)) return "";
  const { module = "", moduleResolution = module } = host.compiler.options;
  const nodeResolves = !isBundled(host.framework) || /^node(1[6-9]|[2-9]\d|next)/i.test(moduleResolution);
  return nodeResolves && host.packageJson.type === "module" ? ".js" : "";
}
