import { Node } from "ts-morph";
import { insertAt } from "../text-edits.js";
import { defineServer } from "../wiring/server.js";
import type { Framework } from "./framework.js";

export const node: Framework = defineServer({
  name: "node",
  label: "Plain node:http",
  scaffold: "app/mounts/http-route.ts",
  exported: "withAutomations",
  mention: /["'](node:)?https?["']/,
  callee: /^((https?|require\(["'](node:)?https?["']\))\.)?createServer$/,
  line: () =>
    "createServer(withAutomations(yourListener)); // or pass a Request to handleRequest, from the automations file",
  insert(creation) {
    const listener = creation.getArguments().at(-1);
    // The only argument may be the options.
    if (!listener || Node.isObjectLiteralExpression(listener) || /^\w*opt(ion)?s$/i.test(listener.getText()))
      return undefined;
    return [insertAt(listener.getStart(), "withAutomations("), insertAt(listener.getEnd(), ")")];
  },
});
