import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { readScaffold } from "../../host/generate/scaffold-paths.js";
import { returnsNothing } from "./hooks.js";

const parse = (text, file = "automations.ts") => ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
const defining = (options, before = "") =>
  `${before}\nexport const automations = defineAutomations(${options});`;

test("the hooks of a new host return nothing", () => {
  const source = parse(readScaffold("app/lib/automations.ts"));
  expect([returnsNothing(source, "loadData"), returnsNothing(source, "audience")]).toEqual([true, true]);
});

test.each([
  ["no options", defining("")],
  ["no such hook", defining("{ onEvent() { return log(); } }")],
  ["its name in a comment", defining("{ /* loadData(run) { return find(run); } */ }")],
  ["its name in a string", defining('{ name: "loadData(run) { return find(run); }" }')],
  ["its name in another object", defining("{}", "const old = { loadData: (run) => find(run) };")],
  ["a method with types", defining("{ async loadData({ to }: Run): Promise<Data> { return {} as Data; } }")],
  ["an arrow", defining("{ loadData: async () => ({}) }")],
  ["a quoted key", defining('{ "loadData": function () { return null; } }')],
  ["no return", defining("{ loadData() { log(); } }")],
  ["undefined", defining("{ loadData: undefined }")],
  ["a shorthand property", defining("{ loadData }", "function loadData() { return {}; }")],
  ["a function declared elsewhere", defining("{ loadData: none, audience: none }", "const none = () => {};")],
  [
    "a return in an inner function",
    defining("{ loadData() { ids.map((id) => { return find(id); }); return {}; } }"),
  ],
  ["options in a constant", defining("hooks", "const hooks = { loadData: () => ({}) } satisfies Hooks;")],
  ["a spread of a known object", defining("{ loadData() {}, ...logs }", "const logs = { onEvent() {} };")],
  ["a spread before the hook", defining("{ ...shared, loadData() { return {}; } }")],
])("loadData returns nothing with %s", (_, text) => {
  expect(returnsNothing(parse(text), "loadData")).toBe(true);
});

test.each([
  ["a result", defining("{ loadData: (run) => find(run) }")],
  ["a field", defining("{ loadData() { return { plan }; } }")],
  ["a spread in the result", defining("{ loadData() { return { ...user }; } }")],
  ["a result that is filled later", defining("{ loadData() { const data = {}; fill(data); return data; } }")],
  [
    "a nested return",
    defining("{ loadData(run) { if (run.to) { try { return find(run); } catch {} } return {}; } }"),
  ],
  ["the stub in a string", defining('{ loadData: find, name: "loadData() { return {}; }" }')],
  [
    "the stub in another object",
    defining("{ loadData: find }", "const old = { loadData() { return {}; } };"),
  ],
  ["slashes in a string before it", defining('{ url: "https://acme.dev", loadData: find }')],
  ["an imported function", defining("{ loadData }", 'import { loadData } from "./users.js";')],
  [
    "a function declared elsewhere",
    defining("{ loadData }", "async function loadData(run) { return find(run); }"),
  ],
  ["a variable that is set again", defining("{ loadData }", "let loadData = () => ({}); loadData = find;")],
  ["a wrapped function", defining("{ loadData: traced(() => ({})) }")],
  ["a getter", defining("{ get loadData() { return undefined; } }")],
  ["a spread after the hook", defining("{ loadData() { return {}; }, ...shared }")],
  ["a spread that holds it", defining("{ loadData() {}, ...real }", "const real = { loadData: find };")],
  ["a computed key", defining("{ [name]: find }")],
  ["options that are added to", defining("hooks", "const hooks = {}; Object.assign(hooks, shared);")],
  ["options that spread themselves", defining("hooks", "const hooks = { ...hooks };")],
  ["code too deep to analyse", defining("{}", `const text = ${"a + ".repeat(500)}a;`)],
  ["no defineAutomations", 'export * from "../server/automations.js";'],
])("loadData may return data with %s", (_, text) => {
  expect(returnsNothing(parse(text), "loadData")).toBe(false);
});

test.each([
  ["{ async audience() { return undefined; } }", true],
  ["{ audience: () => [] }", false],
  ["{ async *audience() { yield { to }; } }", false],
  ["{ audience({ id }) { if (id === 'a') return undefined; return users(); } }", false],
])("in CommonJS, the audience of %s returns nothing: %s", (options, expected) => {
  const text = `const backend = require("../utils/email/backend.js");
exports.automations = backend.defineAutomations(${options});`;
  expect(returnsNothing(parse(text, "automations.js"), "audience")).toBe(expected);
});
