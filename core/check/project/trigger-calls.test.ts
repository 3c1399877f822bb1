import { expect, test } from "vitest";
import { triggerCallsIn } from "./trigger-calls.js";

const IMPORT = 'import { automations, trigger } from "./lib/automations.js";';
const keysIn = (code) => triggerCallsIn("app.ts", `${IMPORT}\n${code}`).map(({ keys }) => keys);

test("a call gives its line, its event and the keys of its data", () => {
  const code = `${IMPORT}\n\nawait trigger("paid", { to, data: { plan, "first-name": name } });`;
  expect(triggerCallsIn("app.ts", code)).toEqual([
    { file: "app.ts", line: 3, callee: "trigger", name: "paid", keys: ["plan", "first-name"] },
  ]);
});

test.each([
  ['trigger("paid", { to });', [[]]],
  ['trigger<Paid> ("paid", { to, data: { plan } });', [["plan"]]],
  ['automations.executeAutomation("drip", { to, data: { plan } });', [["plan"]]],
  ['form.trigger("paid", { to });', []],
  ['// trigger("paid", { to });', []],
  ["const example = 'trigger(\"paid\", { to })';", []],
  ['trigger("paid", { to, data });', []],
  ['trigger("paid", { to, ...rest });', []],
  ['trigger("paid", { to, data: { [key]: 1 } });', []],
  ["trigger(event, { to });", []],
])("%s", (code, expected) => {
  expect(keysIn(code)).toEqual(expected);
});

test("generated code is skipped", () => {
  expect(triggerCallsIn("vendor/engine.ts", `// @generated\n${IMPORT}\ntrigger("paid", { to });`)).toEqual(
    [],
  );
});
