import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { copyScaffold } from "../../core/host/generate/copy.js";
import type { Host } from "../../core/host/host.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { planLayout } from "../../core/templates/layout.js";
import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";

const stem = (path: string): string => posix.parse(path).name.toLowerCase();

/** The layout and two templates, on the first Init only: one that the user has deleted stays deleted. */
export function planStarters(
  host: Host,
  from: string,
  copied: FileChange[],
): { files: FileChange[]; warnings: string[] } {
  if (host.manifest) return { files: [], warnings: [] };
  const folder = join(host.root, host.layout.templates);
  const taken = [...(existsSync(folder) ? readdirSync(folder) : []), ...copied.map(({ path }) => path)].map(
    stem,
  );
  const pending = new Map(copied.map(({ path, content }) => [join(host.root, path), content]));
  const { swaps, files, warnings } = planLayout(
    { ...host, brand: parseMailbox(from)?.name || host.brand },
    pending,
  );
  const starters = ["welcome.tsx", "follow-up.tsx"]
    .filter((file) => !taken.includes(stem(file)))
    .map(
      (file): FileChange => ({
        path: posix.join(host.layout.templates, file),
        content: copyScaffold(host, `emails/${file}`, { swaps }),
        policy: "starter",
      }),
    );
  return { files: [...files, ...starters], warnings };
}
