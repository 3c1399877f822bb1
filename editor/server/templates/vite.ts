import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer, type ViteDevServer } from "vite";
import { OWN_RUNTIME } from "../../../core/templates/packages.js";
import { type HostPluginOptions, hostPlugin } from "./host-plugin.js";

/** Vite for server rendering alone. It gets no requests, reads none of the host's settings, and writes nothing. */
export function startVite(options: HostPluginOptions): Promise<ViteDevServer> {
  return createServer({
    root: OWN_RUNTIME,
    cacheDir: join(tmpdir(), "email-automater-vite"),
    configFile: false,
    envDir: false,
    publicDir: false,
    appType: "custom",
    logLevel: "silent",
    oxc: false,
    css: { postcss: {} },
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, hmr: false, watch: null },
    environments: {
      ssr: {
        resolve: { noExternal: true, mainFields: ["main"], conditions: ["node"] },
        dev: { preTransformRequests: true },
      },
    },
    plugins: [hostPlugin(options)],
  });
}
