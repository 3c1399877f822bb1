import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { rewriteImports } from "../../core/host/generate/imports.js";
import type { Host } from "../../core/host/host.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { readTextFile } from "../../core/host/text-file.js";

/**
 * A root `emails/` can't be imported where the compiler builds only `src/`. Its templates are copied to where it
 * does build them, so that they can be sent at once; the originals stay.
 */
export async function planExistingTemplates(
  host: Host,
): Promise<{ files: FileChange[]; warnings: string[] }> {
  const { root, layout, manifest } = host;
  if (manifest || layout.templates === "emails" || !existsSync(join(root, "emails")))
    return { files: [], warnings: [] };
  const { default: glob } = await import("fast-glob");
  const found = await glob("**/*.{tsx,ts,jsx,js,json}", {
    cwd: join(root, "emails"),
    ignore: ["**/node_modules/**", "**/*.{test,spec,stories}.*", "**/{package,package-lock,tsconfig}.json"],
  });
  const files = found.map((file): FileChange => {
    const [from, path] = [posix.join("emails", file), posix.join(layout.templates, file)];
    const content = rewriteImports(readTextFile(join(root, from))?.text ?? "", (specifier) => {
      const target = posix.join(posix.dirname(from), specifier);
      if (!specifier.startsWith("..") || target.startsWith("emails/")) return specifier;
      return posix.relative(posix.dirname(path), target).replace(/^(?!\.\.\/)/, "./");
    });
    return { path, content, policy: "starter" };
  });
  const warning = `Your compiler doesn't build emails/, so its files were copied to ${layout.templates}/. Edit them there; the originals are untouched, and unused.`;
  return { files, warnings: files.length > 0 ? [warning] : [] };
}
