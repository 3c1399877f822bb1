import { readFileSync } from "node:fs";
import { join } from "node:path";
import { folderHost } from "../../core/host/detect/folder.js";
import { placeOf } from "../../core/host/generate/scaffold-paths.js";
import { packageRoot } from "../../core/package-root.js";
import { defineAction } from "../action.js";

const FOLDER = "workers/unsubscribe-worker";
const ENTRY = "app/cloudflare/index.ts";

const STEPS = `To deploy it, in ${FOLDER}:
  npx wrangler deploy
  npx wrangler secret put UNSUBSCRIBE_SECRET
  npx wrangler secret put SUPPRESSION_CHECK_TOKEN

Then, where you run campaigns, set those two to the same values, and both UNSUBSCRIBE_BASE_URL and
SUPPRESSION_CHECK_URL to the Worker's address.`;

export const worker = defineAction({
  summary: "Write a Cloudflare Worker that serves the unsubscribe page and list.",
  writes: true,
  questions: {},
  async run({ cwd }) {
    const { copyWithImports } = await import("../../core/host/generate/copy.js");
    // Wrangler builds it, so the app's own module system has no say.
    const host = folderHost(join(cwd, FOLDER), "src");
    const settings = readFileSync(
      join(packageRoot, "scaffolds", "app", "cloudflare", "wrangler.jsonc"),
      "utf8",
    );
    const files: Record<string, string> = { "wrangler.jsonc": settings.replaceAll("\r\n", "\n") };
    const scaffolds = new Set([ENTRY]);
    for (const scaffold of scaffolds) {
      const to = scaffold === ENTRY ? "src/index.ts" : placeOf(host, scaffold);
      const copy = copyWithImports(host, scaffold, { to });
      files[to] = copy.content;
      for (const imported of copy.scaffolds) scaffolds.add(imported);
    }
    const folderPlan = { root: cwd, folders: { [FOLDER]: files } };
    return { folderPlan, data: { folder: FOLDER, steps: STEPS }, text: STEPS };
  },
});
