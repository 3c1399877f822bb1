import { posix } from "node:path";
import { importExtension } from "../../detect/module-system.js";
import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import { importPath } from "../../paths.js";
import type { Framework, Mount } from "./framework.js";

function mountListener(host: Host, { delay }: SendSetup, use: string): Mount {
  const from = (file: string): string =>
    importPath(
      posix.join(host.sourceDir, "server.ts"),
      posix.join(host.layout.lib, file),
      importExtension(host),
    );
  const lines = [
    delay === "inline" && `import { startWorker } from "${from("automations.ts")}";`,
    `import { automationsRoute } from "${from("automations-route.ts")}";`,
    use,
    delay === "inline" && "startWorker().catch(console.error); // wakes waiting runs, also after a restart",
  ].filter(Boolean);
  return {
    entries: [{ scaffold: "lib/automations-route.ts" }],
    instructions: `Add these lines to your server:\n  ${lines.join("\n  ")}`,
  };
}

export const express: Framework = {
  name: "express",
  mount: (host, send) =>
    mountListener(host, send, 'app.use("/api/automations", automationsRoute); // before express.json()'),
};

export const node: Framework = {
  name: "node",
  mount: (host, send) =>
    mountListener(
      host,
      send,
      'if (request.url?.startsWith("/api/automations")) return automationsRoute(request, response);',
    ),
};
