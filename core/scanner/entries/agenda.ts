import { record, texts } from "../values/value.js";
import { enqueue, job } from "./jobs.js";
import type { EntryRule } from "./rule.js";
import { handlersOf, jobWith, nameIn } from "./support.js";

export const agenda: EntryRule = {
  call(call) {
    const { callee, site } = call;
    if (!/agenda|pulse/i.test(callee.module || site.node.expression.getText())) return undefined;
    if (callee.name === "define") {
      return [
        job(nameIn(site, 0) ?? "", site.node, handlersOf(call), (payload) => [
          () => [record({ attrs: jobWith(payload, undefined)[0] ?? (() => []) })],
        ]),
      ];
    }
    if (callee.name === "every") return texts(call.arg(1)).map((name) => ({ type: "timer", name }));
    return /^(now|create|schedule)$/.test(callee.name)
      ? enqueue(call, callee.name === "schedule" ? 1 : 0)
      : undefined;
  },
};
