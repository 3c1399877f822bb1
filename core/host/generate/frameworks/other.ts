import { writtenPath } from "../../detect/language.js";
import { hooksFile } from "../wiring/server.js";
import { type Framework, wakesInServer } from "./framework.js";

export const other: Framework = {
  name: "other",
  label: "Any other: a Request → Response handler to mount yourself",
  entries: () => [{ scaffold: "app/lib/automations-route.ts" }],
  wire(host, send) {
    const file = writtenPath(host, hooksFile(host));
    const mount = `Answer every request under /api/automations with handleRequest(request) from ${file} (Request → Response), or with automationsRoute(req, res) from the file beside it, ahead of any body parser or CSRF check.`;
    const wake = `Call startWorker() from ${file} as the server starts, so that waiting runs wake after a restart.`;
    return { files: [], instructions: wakesInServer(send) ? [mount, wake] : [mount] };
  },
};
