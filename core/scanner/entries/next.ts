import { posix } from "node:path";
import { readSettings, recordOf } from "../source/settings.js";
import type { EntryRule } from "./rule.js";
import { exported, folderPath, methodExports, pathInPackage, requestWith, route } from "./support.js";

/** Both routers of Next.js, Astro's endpoints, and Vercel's own functions and cron jobs. */
export const next: EntryRule = {
  file(source) {
    const file = source.fileName.replace(/\.\w+$/, "");
    const local = pathInPackage(source).replace(/\.\w+$/, "");
    const app = /(?:^|\/)app\/(.*?)\/?\b(route|page)$/.exec(local);
    if (app && !/^routes\//.test(app[1] ?? "")) {
      const path = folderPath(app[1] ?? "");
      return app[2] === "route"
        ? methodExports(source, path)
        : route("GET", path, source, exported(source, "default"));
    }
    const page = /(?:^|\/)pages\/(.*)$/.exec(file)?.[1] ?? /^api\/.*/.exec(local)?.[0];
    if (page === undefined || /(^|\/)_/.test(page)) return [];
    const path = folderPath(page);
    const handler = page.startsWith("api/") ? route("ALL", path, source, exported(source, "default")) : [];
    return [
      ...handler
        .filter(
          ({ handlers }) =>
            page !== local || handlers.some(({ node }) => /^_?req/.test(node.parameters[0]?.getText() ?? "")),
        )
        .map((item) => ({ ...item, request: (method: string) => [requestWith(method)] })),
      ...methodExports(source, path),
      ...route("GET", path, source, exported(source, "getServerSideProps")),
    ];
  },
  schedules(codebase) {
    const files = [...codebase.files].filter((file) => posix.basename(file) === "vercel.json");
    return files.flatMap((file) => {
      const { crons } = readSettings(codebase, file);
      const lines = (codebase.read(file) ?? "").split("\n");
      return (Array.isArray(crons) ? crons : []).map(recordOf).map(({ path, schedule }) => ({
        file,
        line:
          Math.max(
            lines.findIndex((line) => line.includes(`"${path}"`)),
            0,
          ) + 1,
        path: String(path).replace(/\?.*/, ""),
        cron: String(schedule),
      }));
    });
  },
};
