import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  cli,
  initialisedHost,
  read,
  snapshot,
  TYPESCRIPT_APP,
  tempDir,
  writeFiles,
} from "../../tests/support/cli.js";

const send = (root, ...flags) => cli(root, ["send", "--no-install", "--json", ...flags]);

test("it needs Init first, and an answer on delays", async () => {
  expect((await send(tempDir(TYPESCRIPT_APP), "--yes")).json.error.code).toBe("no_config");
  const { code, json } = await send(await initialisedHost());
  expect([code, json.error.questions.map(({ flag }) => flag)]).toEqual([2, ["--delay"]]);
});

test("the host's own lib/email.ts is not replaced, and the hint's way out works", async () => {
  const root = await initialisedHost({ "lib/email.ts": "export const mine = 1;\n" });
  const before = snapshot(root);
  const { code, json } = await send(root, "--yes");
  expect([code, json.error.code]).toEqual([1, "conflict"]);
  expect(json.error.hint).toContain("--lib-dir lib/mail");
  expect(snapshot(root)).toEqual(before);
  expect((await send(root, "--yes", "--lib-dir", "lib/mail")).code).toBe(0);
  expect(read(root, "lib/email.ts")).toBe("export const mine = 1;\n");
  expect(read(root, "lib/mail/email.ts")).toContain("sendEmail");
});

test("changing the delay strategy and the store keeps the hooks, and removes our unused files", async () => {
  const root = await initialisedHost({}, ["--eject"]);
  await send(root, "--delay", "inline");
  const hooks = `${read(root, "lib/automations.ts")}// my hooks\n`;
  writeFiles(root, { "lib/automations.ts": hooks });
  expect((await send(root, "--delay", "cron", "--store", "postgres", "--force")).code).toBe(0);
  expect(read(root, "lib/automations.ts")).toBe(hooks);
  const has = (file) => existsSync(join(root, "utils/email", file));
  expect(["delays/inline.ts", "stores/sqlite.ts", "delays/cron.ts", "stores/postgres.ts"].map(has)).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

test("a formatter's changes to the registry are no edit, and anything else is", async () => {
  const root = await initialisedHost();
  const path = "utils/email/registry.ts";
  const template = (name) => cli(root, ["template", name, "--kind", "blank", "--no-install", "--json"]);
  writeFiles(root, {
    [path]: read(root, path).replaceAll('"', "'").replaceAll(";", "").replaceAll("\n", "\r\n"),
  });
  expect((await template("one")).code).toBe(0);
  writeFiles(root, { [path]: `${read(root, path)}export const mine = 1;\r\n` });
  expect((await template("two")).json.error).toMatchObject({ code: "conflict", files: [path] });
});

test.each([
  [
    undefined,
    "To start an automation, call trigger(event, { to, data }) from lib/automations.ts. For auth and billing mail, call queueEmail(",
  ],
  [
    { type: "event", event: "user.signup" },
    'Call trigger("user.signup", { to, data }) from lib/automations.ts',
  ],
  [{ type: "manual" }, "Call executeAutomation("],
  [{ type: "schedule", cron: "0 9 * * 1" }, "Give a schedule its recipients in audience()"],
])("the next step fits the trigger %j", async (trigger, start) => {
  const root = await initialisedHost();
  const input = JSON.stringify({ id: "a", trigger, steps: [{ id: "b", type: "send", template: "welcome" }] });
  if (trigger) await cli(root, ["automation", "add", "--file", "-", "--no-install"], { input });
  expect((await send(root, "--yes")).json.next.slice(0, start.length)).toBe(start);
});

test.each([
  [["js", "ts"], [expect.stringContaining("moduleFileExtensions")]],
  [["js", "ts", "tsx"], undefined],
])("it warns where Jest, which loads %j, can't load a template", async (moduleFileExtensions, warnings) => {
  const packageJson = { ...TYPESCRIPT_APP["package.json"], jest: { moduleFileExtensions } };
  const root = await initialisedHost({ "package.json": packageJson });
  expect((await send(root, "--yes")).json.warnings).toEqual(warnings);
});
