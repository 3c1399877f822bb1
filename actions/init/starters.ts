import { existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { copyScaffold } from "../../host/generate/copy.js";
import type { Host } from "../../host/host.js";
import type { FileChange } from "../../host/plan/plan.js";
import { parseMailbox } from "../../scaffolds/runtime/address.js";

const stem = (path: string): string => posix.parse(path).name.toLowerCase();

/** The layout and two templates, on the first Init only: one that the user has deleted stays deleted. */
export function planStarters(host: Host, from: string, copied: FileChange[]): FileChange[] {
  const folder = join(host.root, host.layout.templates);
  const taken = [...(existsSync(folder) ? readdirSync(folder) : []), ...copied.map(({ path }) => path)].map(
    stem,
  );
  // The starters are written for our layout, and wouldn't compile against another of the same name.
  if (host.manifest || taken.includes("baselayout")) return [];
  const brand = `name: ${JSON.stringify(parseMailbox(from)?.name || host.brand)}`;
  return ["BaseLayout.tsx", "welcome.tsx", "follow-up.tsx"]
    .filter((file) => !taken.includes(stem(file)))
    .map((file) => {
      const text = copyScaffold(host, `emails/${file}`);
      const content = file === "BaseLayout.tsx" ? text.replace('name: "Acme"', () => brand) : text;
      return { path: posix.join(host.layout.templates, file), content, policy: "starter" };
    });
}
