import { expect, test } from "vitest";
import { cli, initialisedHost, read, snapshot, TYPESCRIPT_APP, tempDir } from "../tests/support/cli.js";
import { ACTIONS } from "./actions.js";

test("off a terminal, missing answers come back as questions and nothing is written", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  const before = snapshot(root);
  const { code, json } = await cli(root, ["init", "--json"]);
  expect(code).toBe(2);
  expect(json.error).toMatchObject({
    code: "needs_input",
    questions: [
      { flag: "--provider", choices: ["resend", "sendgrid", "nodemailer", "ses"], default: "resend" },
      { flag: "--from", prompt: "Who is the mail from?" },
    ],
  });
  expect(snapshot(root)).toEqual(before);
});

test("a request's words answer questions, and a flag beats them", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  const asked = await cli(root, ["set up email with SendGrid", "--json"]);
  expect(asked.json.error).toMatchObject({ action: "init", questions: [{ flag: "--from" }] });
  const request = "set up email with SendGrid from Acme Inc <hi@acme.test>";
  const { json } = await cli("/", ["--cwd", root, request, "--provider", "ses", "--no-install", "--json"]);
  expect(json).toMatchObject({ ok: true, action: "init", reason: "keyword" });
  expect(JSON.parse(read(root, "automations.config.json")).provider).toEqual({
    adapter: "ses",
    from: "Acme Inc <hi@acme.test>",
  });
});

test("plain words make a template", async () => {
  const root = await initialisedHost();
  const { code } = await cli(root, ["make a password reset email", "--no-install"]);
  expect(code).toBe(0);
  expect(read(root, "emails/password-reset.tsx")).toContain("resetUrl");
});

test.each([
  [["init", "--provider", "resnd"], 'Did you mean "resend"?'],
  [["init", "--providr", "ses"], "--provider"],
  [["init", "--from", "nobody"], "not one email address"],
  [["stauts"], 'Did you mean "status"?'],
  [["automation", "lst"], 'Did you mean "list"?'],
  [["status", "extra"], "many arguments"],
  [["status", "--cwd"], "--cwd"],
])("%j is a wrong call", async (args, text) => {
  const { code, json } = await cli(tempDir(TYPESCRIPT_APP), ["--json", ...args]);
  expect(code).toBe(2);
  expect(`${json.error.message} ${json.error.hint}`).toContain(text);
});

test.each(Object.keys(ACTIONS))("%s has help", async (name) => {
  const { code, stdout } = await cli(tempDir(), [name, "--help"]);
  expect(code).toBe(0);
  expect(stdout).toContain(`Usage: email-automater ${name}`);
  expect((await cli(tempDir(), ["help", name])).stdout).toBe(stdout);
});

test("colour can be forced, and NO_COLOR wins", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  expect((await cli(root, ["status"], { env: { FORCE_COLOR: "1" } })).stdout).toContain("\x1b[");
  expect((await cli(root, ["status"], { env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stdout).not.toContain(
    "\x1b[",
  );
});
