import { ts } from "ts-morph";
import { enclosingFunction } from "../source/syntax.js";
import { thisValues } from "../values/classes.js";
import { member } from "../values/members.js";
import { findFrame, only } from "../values/value.js";
import type { EntryRule, Fact } from "./rule.js";

const WORK = ["send", "deliver", "perform", "handle"];

/** An object that queues a job under its own class's name, for a worker to make it again and run it. */
export const selfQueued: EntryRule = {
  call({ callee, site: { node, env } }) {
    const method = /^(add|enqueue|createJob)$/.test(callee.name) ? enclosingFunction(node) : undefined;
    if (!method || !ts.isMethodDeclaration(method) || !method.getText().includes("this.constructor.name"))
      return undefined;
    const self = only("instance", thisValues(node, env));
    const work = WORK.map((name) => only("function", member(self, name))).find((some) => some.length > 0);
    const args = findFrame(method, env)?.args ?? [];
    return work?.map((fn): Fact => ({ type: "run", fn, args }));
  },
};
