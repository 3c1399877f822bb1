import { join, posix } from "node:path";
import { copyScaffold } from "../host/generate/copy.js";
import type { Host } from "../host/host.js";
import type { FileChange } from "../host/plan/plan.js";
import { planLayout } from "./layout.js";
import { checkTemplateName } from "./name.js";

/** A stand-in for a template that a step names. `template NAME` replaces it while it is untouched. */
export function planPlaceholder(host: Host, name: string): FileChange {
  const dir = host.layout.templates;
  const path = posix.join(dir, `${checkTemplateName(name, join(host.root, dir))}.tsx`);
  const { swaps, files } = planLayout(host);
  const scaffold = files.length === 0 ? "emails/placeholder.tsx" : "emails/placeholder-bare.tsx";
  return { path, content: copyScaffold(host, scaffold, { to: path, swaps }), policy: "requested" };
}
