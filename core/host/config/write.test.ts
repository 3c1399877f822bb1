import fc from "fast-check";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support/cli.js";
import { findConfig, readConfig } from "./read.js";
import { updateJsonText } from "./update-text.js";
import {
  addAutomation,
  appendStep,
  newConfig,
  removeAutomation,
  replaceAutomation,
  setProvider,
} from "./write.js";

const TEXT = `{
    "x-big": 12345678901234567890,
    "automations": [{
        "steps": [
            { "id": "welcome", "type": "send", "template": "welcome", "note": "caf\\u00e9" },

            { "id": "pause",   "type": "delay", "duration": "2d" }
        ],
        "id": "hello", "trigger": { "type": "manual" }, "owner": "growth"
    }],
    "provider": { "from": "a@example.com", "adapter": "ses", "replyTo": "b@example.com" }
}`;
const host = (text = TEXT) => tempDir({ "automations.config.json": text });
const other = { id: "other", trigger: { type: "manual" }, steps: [] };
const edited = (edit, text = TEXT) => {
  const json = JSON.parse(text);
  edit(json, json.automations[0]?.steps);
  return updateJsonText(text, json);
};

test("a new config reads back", () => {
  const { content } = newConfig({
    adapter: "ses",
    from: 'A "B" <a@example.com>',
    schemaPath: "utils/schema.json",
  });
  expect(readConfig(host(content)).json).toEqual({
    $schema: "./utils/schema.json",
    version: 1,
    provider: { adapter: "ses", from: 'A "B" <a@example.com>' },
    automations: [],
  });
});

test("no config, and a broken one", () => {
  expect(findConfig(tempDir())).toBeUndefined();
  expect(() => readConfig(tempDir())).toThrow(
    expect.objectContaining({ code: "no_config", hint: expect.stringContaining("init") }),
  );
  expect(() => findConfig(host('{\n  "provider": ,\n}'))).toThrow("line 2, column 15");
  expect(() => findConfig(host("[]"))).toThrow("Should be an object");
});

test("setProvider changes two values, and can mend a bad sender", () => {
  const root = host(TEXT.replace("a@example.com", "broken"));
  expect(setProvider(root, { adapter: "resend", from: "c@example.com" })).toEqual({
    path: "automations.config.json",
    policy: "merged",
    content: TEXT.replace("a@example", "c@example").replace('"ses"', '"resend"'),
  });
});

test("appendStep finds a free id, and writes the step as its neighbours are", () => {
  const added = '"2d" },\n            { "id": "welcome-2", "type": "send", "template": "welcome" }';
  expect(appendStep(host(), "hello", { type: "send", template: "welcome" }).content).toBe(
    TEXT.replace('"2d" }', added),
  );
  expect(() => appendStep(host(), "helo", { type: "send", template: "welcome" })).toThrow(
    expect.objectContaining({
      code: "unknown_automation",
      hint: expect.stringContaining('Did you mean "hello"?'),
    }),
  );
});

test("adding and then removing gives the first text back", () => {
  const { content } = addAutomation(host(), other);
  expect(JSON.parse(content).automations[1]).toEqual(other);
  expect(addAutomation(host(content), other).content).toBe(content);
  expect(() => addAutomation(host(content), { ...other, name: "New" })).toThrow("already has the id");
  expect(removeAutomation(host(content), "other").content).toBe(TEXT);
});

test("replacing keeps the user's own keys", () => {
  const steps = [
    { id: "welcome", type: "send", template: "welcome" },
    { id: "pause", type: "delay", duration: "3d" },
  ];
  expect(replaceAutomation(host(), { ...other, id: "hello", steps }).content).toBe(TEXT.replace("2d", "3d"));
});

test("a change that would leave the config invalid is refused", () => {
  expect(() => appendStep(host(), "hello", { id: "pause", type: "delay", duration: "1d" })).toThrow(
    "steps[2].id",
  );
});

test("moved and renamed steps keep their own text", () => {
  const lines = edited((_, steps) => steps.reverse()).split("\n");
  expect(lines[4]).toContain('{ "id": "pause",   "type"');
  expect(lines[5]).toContain("caf\\u00e9");
  expect(edited((_, steps) => Object.assign(steps[1], { id: "rest" }))).toBe(TEXT.replace("pause", "rest"));
});

test.each(["  ", "    ", "\t"])("a file indented with %j stays so", (unit) => {
  const before = { provider: { adapter: "ses" }, automations: [] };
  const next = { provider: { adapter: "ses", from: "x" }, automations: [{ ...other, steps: [{ id: "a" }] }] };
  const first = updateJsonText(JSON.stringify(before, null, unit), next);
  expect(first).toBe(JSON.stringify(next, null, unit));
  next.automations.push(other);
  next.automations[0].steps.unshift({ id: "b", props: { a: 1 } });
  expect(updateJsonText(first, next)).toBe(JSON.stringify(next, null, unit));
});

test("of a key written twice, the one that counts is changed", () => {
  expect(JSON.parse(updateJsonText('{"a": 1, "b": 2, "a": 3}', { a: 4, b: 2 }))).toEqual({ a: 4, b: 2 });
});

test("any JSON becomes any other, and equal JSON leaves the text alone", () => {
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(1, "a", '"\n}', null, true),
      fc.array(tie("json"), { maxLength: 4 }),
      fc.dictionary(fc.constantFrom("id", "a", "0", "", "__proto__", "length"), tie("json")),
    ),
  }));
  const property = fc.property(json, json, fc.constantFrom("", " ", "\t"), (before, next, unit) => {
    const text = `${JSON.stringify({ value: before }, null, unit)}\n`;
    expect(updateJsonText(text, { value: before })).toBe(text);
    expect(JSON.parse(updateJsonText(text, { value: next }))).toEqual(
      JSON.parse(JSON.stringify({ value: next })),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
