import { expect, test } from "vitest";
import { openCodebase } from "../../core/scanner/source/codebase.js";
import { allCalls } from "../../core/scanner/source/outline.js";
import { createRelevance } from "../../core/scanner/source/relevance.js";
import { createMentions } from "../../core/scanner/trace/mentions.js";
import { tempDir } from "../support/cli.js";
import { EXPRESS, MAILER, scanned } from "./support.js";

/** A route with 2 ** levels ways to a send. */
function doubling(path, levels) {
  const steps = Array.from({ length: levels }, (_, n) => `function f${n}() { f${n + 1}(); f${n + 1}(); }`);
  return `${EXPRESS} import { send } from "./mail"; ${steps.join("\n")}
function f${levels}() { send(); } app.post("${path}", () => f0());`;
}

test("once the whole scan's work is spent, later entry points get a short look, and are named", async () => {
  // The last file is walked first.
  const modest = { ...MAILER, "a.ts": doubling("/short", 1), "b.ts": doubling("/modest", 6) };
  const costly = Object.fromEntries([..."vwxyz"].map((name) => [`${name}.ts`, doubling(`/${name}`, 12)]));
  expect((await scanned(modest)).skipped).toEqual([]);

  const { skipped, triggers } = await scanned({ ...modest, ...costly });
  expect(skipped).toEqual(
    [..."bvwxyz"].map((name) => ({
      file: `${name}.ts`,
      reason: "too many calls to follow, so only partly traced",
    })),
  );
  expect(triggers.map(({ label }) => label.slice(6))).toEqual(["short", "modest", ..."vwxyz"]);
});

test.each([
  ["outbox", ["POST /go"]],
  ["data", []],
  ["user", []],
  ["onclose", []],
])("mail code hung on a request as %s leads to %j", async (name, labels) => {
  const { triggers } = await scanned({
    ...MAILER,
    "hang.ts": `import { send } from "./mail"; export function hang(req) { req.${name} = { flush: () => send() }; }`,
    "app.ts": `${EXPRESS} app.post("/go", (req) => req.${name}.flush());`,
  });
  expect(triggers.map(({ label }) => label)).toEqual(labels);
});

test.each([
  ["a library's callback", false, `schema.pre("save", function () { this.run(); });`],
  [
    "an arrow inside a library's callback",
    false,
    `schema.pre("save", function () { return () => this.run(); });`,
  ],
  ["an object's method", true, "const service = { go() { this.run(); } };"],
  [
    "a class inside a library's callback",
    true,
    "define(function () { class A extends B { go() { this.run(); } } });",
  ],
  ["a class whose own method is harmless", false, "class A { run() {} go() { this.run(); } }"],
])("`this` in %s may be mail code: %s", (_where, isMail, code) => {
  const codebase = openCodebase(tempDir({ "app.ts": code }), []);
  const [call] = allCalls(codebase.parse("app.ts")).filter((node) => node.getText() === "this.run()");
  expect(createMentions(createRelevance(codebase))(call.expression).mail).toBe(isMail);
});

test("a file that takes only Nodemailer's list of services is no mail code", async () => {
  const settings = `import services from "nodemailer/lib/well-known/services.json"; export const names = Object.keys(services);`;
  // A file's syntax error is noted only if it is parsed.
  const files = { "settings.ts": settings, "app.ts": `import { names } from "./settings"; names(;` };
  expect((await scanned({ ...MAILER, ...files })).skipped).toEqual([]);
});

test("a value that is handed through thousands of variables doesn't end the scan", async () => {
  const steps = Array.from({ length: 5000 }, (_, n) => `const v${n + 1} = v${n};`).join("\n");
  const app = `${EXPRESS} import { send } from "./mail"; app.post("/go", (v0) => { ${steps} send(v5000); });`;
  expect((await scanned({ ...MAILER, "app.ts": app })).triggers).toMatchObject([{ label: "POST /go" }]);
});
