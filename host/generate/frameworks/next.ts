import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { importPath } from "../../paths.js";
import type { Framework } from "./framework.js";

export const next: Framework = {
  name: "next",
  mount(host, { delay }) {
    const routes = posix.join(host.sourceDir, "app/api/automations");
    const entries = ["route.ts", "tick/route.ts", "unsubscribe/route.ts", "webhook/route.ts"].map((file) => ({
      scaffold: "mounts/next-route.ts",
      to: posix.join(routes, file),
    }));
    if (delay !== "inline") return { entries };
    const to = posix.join(host.sourceDir, "instrumentation.ts");
    const hasOwn = [to, to.replace(/ts$/, "js")].some(
      (path) => existsSync(join(host.root, path)) && !host.manifest?.files[path],
    );
    if (!hasOwn) return { entries: [...entries, { scaffold: "mounts/next-instrumentation.ts", to }] };
    const automations = importPath(to, posix.join(host.layout.lib, "automations.ts"), "");
    const instructions = [
      "So that waiting runs wake after a restart, add this to register() in your instrumentation file:",
      `  if (process.env.NEXT_RUNTIME === "nodejs") await (await import("${automations}")).startWorker();`,
    ].join("\n");
    return { entries, instructions };
  },
};
