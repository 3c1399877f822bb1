import { codebaseOf, importersOfPackages } from "../source/codebase.js";
import { stemOf } from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { entriesOf, field } from "../values/members.js";
import { asGiven, enqueue, job } from "./jobs.js";
import type { EntryRule } from "./rule.js";
import { exported } from "./support.js";

export const graphileWorker: EntryRule = {
  file(source) {
    const isTask =
      /(^|\/)tasks\/[^/]+$/.test(source.fileName) &&
      importersOfPackages(codebaseOf(source), /^graphile-worker$/).length > 0;
    return isTask
      ? [job(stemOf(source.fileName), source, callables(exported(source, "default")), asGiven)]
      : [];
  },
  call(call) {
    const { callee, site, arg } = call;
    if (callee.name === "addJob") return enqueue(call, 0);
    if (callee.module !== "graphile-worker") return undefined;
    return entriesOf(field(arg(0), "taskList")).map(([name, values]) =>
      job(name, site.node, callables(values()), asGiven),
    );
  },
};
