import { describe, expect, test } from "vitest";
import { partsOf } from "../document/marks.js";
import { printHandlebars } from "../handlebars.js";
import { invoke, member, method } from "./calls.js";
import { and, apply, compare, literal, not, or } from "./expr.js";
import { orDefault } from "./hooks.js";
import { binary, concat, truthy } from "./operators.js";
import { assuming, decide, explore, noteWrite, simplify } from "./paths.js";
import { symbolicObject } from "./props.js";
import { NotExportable } from "./refusal.js";

const required = (shape) => ({ shape, optional: false });
const fields = new Map([
  ["name", required({ is: "string" })],
  ["nick", { shape: { is: "string" }, optional: true }],
  ["count", required({ is: "number" })],
  ["paid", required({ is: "boolean" })],
  ["trial", required({ is: "boolean" })],
  ["tags", required({ is: "list", item: { is: "string" } })],
]);
const { name, nick, count, paid, trial, tags } = symbolicObject(
  { is: "object", fields, open: false },
  { loop: 0, path: [] },
);

const is = (value) => decide(truthy(value));
const call = (object, key, ...args) => method(object, key, () => args, false, new Set());

/** What the code returns on all its paths, written as Handlebars. */
const traced = (work) =>
  printHandlebars({ subject: [], html: partsOf(explore(work)), text: [] }).html.replaceAll("{{!}}", "");

describe("explore", () => {
  test("runs each path once", () => {
    const paths = [];
    explore(() => paths.push(is(paid) ? "paid" : is(trial) ? "trial" : "free"));
    expect(paths).toEqual(["paid", "trial", "free"]);
  });

  test("doesn't branch again on a test that the path has answered", () => {
    expect(traced(() => (is(paid) ? (is(paid) ? "a" : "never") : "b"))).toBe("{{#if paid}}a{{else}}b{{/if}}");
  });

  test("drops a test that changes nothing, and joins nested tests", () => {
    expect(traced(() => (is(paid) ? "a" : "a"))).toBe("a");
    expect(traced(() => (is(paid) && is(trial) ? "a" : ""))).toBe("{{#if (and paid trial)}}a{{/if}}");
  });

  test("allows 256 paths and no more", () => {
    const tests = (length) => () =>
      Array.from({ length }, (_, at) => decide(compare("eq", name.expr, literal(`v${at}`)))).length;
    expect(explore(tests(8))).toBe(8);
    expect(() => explore(tests(9))).toThrow("more than 256 paths");
  });

  test("allows a write in a branch only to the function's own variables", () => {
    const write = () => is(paid) && noteWrite(7);
    expect(() => explore(write, { owner: 7 })).not.toThrow();
    expect(() => explore(write, { owner: 8 })).toThrow("A variable from outside");
  });
});

test("facts simplify later tests", () => {
  const [a, b] = [truthy(paid), truthy(trial)];
  expect(assuming(a, true, () => simplify(and(a, b)))).toEqual(b);
  expect(assuming(or(a, b), false, () => simplify(not(b)))).toEqual(literal(true));
  expect(assuming(and(a, b), false, () => simplify(a))).toEqual(a);
  const isNonZeroIf = (operator) =>
    assuming(apply(operator, count.expr, literal(0)), true, () => simplify(count.expr));
  expect([isNonZeroIf("gt"), isNonZeroIf("ge")]).toEqual([literal(true), count.expr]);
});

test.each([
  ["a template literal", () => concat(["Hi ", name, "!"]), "Hi {{name}}!"],
  ["a missing prop in text", () => concat(["Hi ", nick]), "Hi {{nick}}"],
  ["a default", () => orDefault(nick, () => "you"), "{{#if nick}}{{nick}}{{else}}you{{/if}}"],
  ["+ on numbers", () => binary("+", count, 1), "{{add count 1}}"],
  ["+ on a number and text", () => binary("+", count, "x"), "{{count}}x"],
  ["=== across types", () => (is(binary("===", count, "1")) ? "a" : "b"), "b"],
  ["a lookup in a table", () => member({ pro: "Gold" }, name, false), '{{#if (eq name "pro")}}Gold{{/if}}'],
  [
    "a built-in on a choice of constants",
    () =>
      call(
        explore(() => (is(paid) ? "a" : "b")),
        "toUpperCase",
      ),
    "{{#if paid}}A{{else}}B{{/if}}",
  ],
  [
    "slice and map, as one loop",
    () => call(call(tags, "slice", 0, 2), "map", (tag) => concat(["#", tag])),
    "{{#each tags as |item index|}}{{#if (lt index 2)}}#{{item}}{{/if}}{{/each}}",
  ],
  [
    "join",
    () => call(tags, "join", "/"),
    "{{#each tags as |item index|}}{{#if index}}/{{/if}}{{item}}{{/each}}",
  ],
])("%s", (_, work, expected) => {
  expect(traced(work)).toBe(expected);
});

test.each([
  ["a method", () => call(name, "trim")],
  ["a function from outside", () => invoke(Math.round, undefined, [count])],
  ["a conversion by JavaScript", () => `${name}`],
  ["the length of a filtered list", () => member(call(tags, "filter", Boolean), "length", false)],
])("%s can't be exported", (_, work) => {
  expect(() => explore(work)).toThrow(NotExportable);
});
