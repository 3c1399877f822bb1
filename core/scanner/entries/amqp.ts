import { enqueue, job } from "./jobs.js";
import type { EntryRule } from "./rule.js";
import { handlersOf, nameIn } from "./support.js";

export const amqp: EntryRule = {
  call(call) {
    const { name } = call.callee;
    if (name === "sendToQueue") return enqueue(call, 0);
    const queue = name === "consume" && call.args.length > 1 && nameIn(call.site, 0);
    return queue ? [job(queue, call.site.node, handlersOf(call), () => [])] : undefined;
  },
};
