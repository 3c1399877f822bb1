import { nameOf, stemOf } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { chainOf, texts } from "../values/value.js";
import { type EntryRule, entry } from "./rule.js";
import { exported, handlersOf, pathInPackage, route } from "./support.js";

const WORKER_KINDS = { fetch: "route", scheduled: "cron", queue: "queue" } as const;

/** Functions that a platform calls: Lambda, Netlify, Cloudflare, Firebase and Deno, and a bare HTTP server. */
export const functions: EntryRule = {
  file(source) {
    const name = stemOf(source.fileName);
    const netlify = /^netlify\/functions\//.test(pathInPackage(source));
    const config = exported(source, "config");
    const [schedule] = netlify ? texts(field(config, "schedule")) : [];
    if (netlify) {
      const values = [...exported(source, "handler"), ...exported(source, "default")];
      const path = texts(field(config, "path"))[0] ?? `/.netlify/functions/${name}`;
      return schedule
        ? [entry("cron", schedule, source, callables(values))]
        : route("ALL", path, source, values);
    }
    const lambda = callables(exported(source, "handler")).filter(({ node }) =>
      /^_?(event|evt)\b/.test(node.parameters[0]?.getText() ?? "event"),
    );
    const worker =
      /\b(scheduled|fetch|queue)\b/.test(source.text) && /\benv\b/.test(source.text)
        ? exported(source, "default")
        : [];
    return [
      entry("other", `${name}.handler`, source, lambda),
      ...Object.entries(WORKER_KINDS).map(([key, kind]) =>
        entry(
          kind,
          key === "fetch" ? "ALL /*" : key,
          source,
          callables(field(worker, key)).filter(({ node }) => node.parameters.length > 1),
        ),
      ),
    ];
  },
  call(call) {
    const { callee, site } = call;
    const name = nameOf(site.node);
    if (callee.module.startsWith("firebase-functions") && /^(on|before)[A-Z]/.test(callee.name)) {
      const timed =
        callee.name === "onSchedule"
          ? site
          : chainOf(callee).find((link) => link.site && link.name === "schedule")?.site;
      const [schedule] = texts([...argument(timed, 0), ...field(argument(timed, 0), "schedule")]);
      const kind = timed ? "cron" : /^on(Request|Call)$/.test(callee.name) ? "route" : "event";
      return [entry(kind, schedule ?? name, site.node, handlersOf(call))];
    }
    const serves =
      /^(Deno\.serve|serve|createServer)$/.test(callee.path) && /^(global|https?)$|deno/.test(callee.module);
    const edge = /supabase\/functions\/([^/]+)\//.exec(site.node.getSourceFile().fileName)?.[1];
    return serves
      ? route(
          "ALL",
          edge ? `/functions/v1/${edge}` : "/*",
          site.node,
          call.arg(-1).filter(({ kind }) => kind === "function"),
        )
      : undefined;
  },
};
