import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Host } from "../host.js";
import type { Plan } from "../plan/plan.js";
import { appSources, readSource } from "./wiring/sources.js";

const withoutExtension = (path: string): string => path.replace(/\.[cm]?[jt]s$/, "");

/** The app's own files that import a runtime file which this plan removes. */
export function deepImports(host: Host, plan: Plan): { file: string; imported: string }[] {
  const { layout, manifest } = host;
  const planned = new Set(plan.files.map(({ path }) => withoutExtension(path)));
  const removed = Object.entries(manifest?.files ?? {}).flatMap(([path, { policy }]) =>
    policy !== "derived" && path.startsWith(`${layout.runtime}/`) && !planned.has(withoutExtension(path))
      ? path
      : [],
  );
  if (removed.length === 0) return [];
  const hooks = Object.entries(manifest?.files ?? {}).flatMap(([path, { policy }]) =>
    policy === "hooks" ? (readSource(host, path) ?? []) : [],
  );
  // The end of the path is the same through an alias and from any folder.
  const endOf = (path: string): string =>
    `/${withoutExtension(posix.relative(posix.dirname(layout.runtime), path))}`;
  return [...(appSources(host) ?? []), ...hooks].flatMap(({ path: file, text }) => {
    const specifiers = ts
      .preProcessFile(text, true, true)
      .importedFiles.map(({ fileName }) => withoutExtension(fileName));
    return removed
      .filter((path) => specifiers.some((specifier) => specifier.endsWith(endOf(path))))
      .map((imported) => ({ file, imported }));
  });
}
