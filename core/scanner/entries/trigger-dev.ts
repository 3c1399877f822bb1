import { argument, callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { chainOf, texts } from "../values/value.js";
import { asGiven, enqueue, job } from "./jobs.js";
import { type EntryRule, entry } from "./rule.js";

export const triggerDev: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    if (!callee.module.startsWith("@trigger.dev/")) return undefined;
    if (/^(batch)?trigger/i.test(callee.name)) {
      const [name] = texts(field(argument(chainOf(callee).find((link) => link.site)?.site, 0), "id"));
      return name ? [{ type: "hop", channel: "queue", name, payload: call.args }] : enqueue(call, 0);
    }
    const handlers = callables(field(arg(0), "run"));
    const [cron] = texts([...field(arg(0), "cron"), ...field(field(arg(0), "cron"), "pattern")]);
    if (handlers.length === 0) return undefined;
    return [
      cron
        ? entry("cron", cron, site.node, handlers)
        : job(texts(field(arg(0), "id"))[0] ?? "", site.node, handlers, asGiven),
    ];
  },
};
