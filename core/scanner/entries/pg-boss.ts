import { listOf, texts } from "../values/value.js";
import { type Args, enqueue, job } from "./jobs.js";
import type { EntryRule } from "./rule.js";
import { handlersOf, jobWith, nameIn } from "./support.js";

export const pgBoss: EntryRule = {
  call(call) {
    const { callee, site } = call;
    if (callee.module !== "pg-boss") return undefined;
    // A handler gets one job, or since version 10 a list of them.
    const args: Args = (payload, name) =>
      jobWith(payload, name).map((one) => () => [...one(), listOf([one])]);
    if (/^(work|subscribe)$/.test(callee.name))
      return [job(nameIn(site, 0) ?? "", site.node, handlersOf(call), args)];
    if (callee.name === "schedule") return texts(call.arg(0)).map((name) => ({ type: "timer", name }));
    return /^(send\w*|publish)$/.test(callee.name) ? enqueue(call, 0) : undefined;
  },
};
