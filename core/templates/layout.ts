import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { writtenPath } from "../host/detect/language.js";
import { copyScaffold } from "../host/generate/copy.js";
import type { Host } from "../host/host.js";
import type { FileChange, PendingFiles } from "../host/plan/plan.js";
import { readTextFile } from "../host/text-file.js";
import { TEMPLATE_EXTENSIONS } from "./list.js";

const SCAFFOLD = "emails/BaseLayout.tsx";
const EXPORTS = ["BaseLayout", "brand", "styles", "Detail", "LinkFallback"];

export interface LayoutPlan {
  /** For `copyScaffold`, so that a kind imports this layout. */
  swaps: Record<string, string>;
  /** The layout itself, where the host doesn't have it yet. */
  files: FileChange[];
  warnings: string[];
}

/** However it has been restyled, a layout serves the kinds while it exports what they import. */
function servesKinds(text: string): boolean {
  const exported = (name: string): boolean =>
    new RegExp(`\\bexport\\s*(\\b(const|function)\\s+|\\{[^}]*\\b)${name}\\b`).test(text);
  return EXPORTS.every(exported) && text.includes("unsubscribeUrl");
}

/** Finds the layout that kinds import. A host's own, unrelated `BaseLayout` stays, and ours goes beside it. */
export function planLayout(host: Host, pending?: PendingFiles): LayoutPlan {
  const dir = host.layout.templates;
  for (let attempt = 0; ; attempt++) {
    const name = ["BaseLayout", "EmailLayout"][attempt] ?? `Email${attempt}Layout`;
    const swaps = { [SCAFFOLD]: `emails/${name}.tsx` };
    const candidates = TEMPLATE_EXTENSIONS.map((end) => join(host.root, dir, name + end));
    const file = candidates.find((candidate) => pending?.has(candidate) || existsSync(candidate));
    if (file && servesKinds(pending?.get(file) ?? readTextFile(file)?.text ?? "")) {
      return { swaps, files: [], warnings: [] };
    }
    // A folder of that name answers the same import.
    if (file || existsSync(join(host.root, dir, name))) continue;
    const path = posix.join(dir, `${name}.tsx`);
    const content = copyScaffold(host, SCAFFOLD, { to: path }).replace(
      'name: "Acme"',
      () => `name: ${JSON.stringify(host.brand)}`,
    );
    const beside = `${dir}/ has a BaseLayout of its own, which stays as it is. New templates use ${writtenPath(host, path)}.`;
    return { swaps, files: [{ path, content, policy: "starter" }], warnings: attempt > 0 ? [beside] : [] };
  }
}
