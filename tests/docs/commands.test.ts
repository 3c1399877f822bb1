import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { freePort, run } from "../support/app.js";
import { tempDir } from "../support/cli.js";
import { TRIAL } from "../support/trial.js";
import { makeExampleApp } from "./app.js";
import { commandsOf, PAGES } from "./pages.js";

const example = mkdtempSync(join(tmpdir(), "email-automater-"));
let runId: string;
beforeAll(async () => {
  runId = await makeExampleApp(example);
});
afterAll(() => rmSync(example, { recursive: true, force: true }));

const commands = new Map(PAGES.flatMap((page) => commandsOf(page).map((command) => [command, page])));

/** Puts a value where the docs leave one to the reader. */
async function filled(command) {
  return command
    .replace(/(?<=runs \w+ )ID/, runId)
    .replace(/\b(ID|AUTOMATION)\b/, "trial")
    .replace("--provider NAME", "--provider ses")
    .replace(/\bNAME\b(?= --compose)/, "note")
    .replace(/\bNAME\b/, "welcome")
    .replace(/\bADDRESS\b…?/, "ada@example.com")
    .replace("--resolved FILE", "--resolved utils/email/render.ts")
    .replace("{…}", "{}")
    .replace("postgres://…", "file:.email/state.db")
    .replace(/--port \d+/, `--port ${await freePort()}`);
}

test("the pages show commands", () => {
  expect(commands.size).toBeGreaterThan(80);
});

test.each([...commands])("%s (%s)", async (command) => {
  const root = tempDir();
  cpSync(example, root, { recursive: true });
  const child = run(root, "sh", ["-c", `exec env ${await filled(command)}`], {
    env: {
      PATH: `${join(root, "bin")}${delimiter}${process.env.PATH}`,
      HOME: tempDir(),
      EMAIL_OUTBOX: "1",
      BROWSER: "none",
    },
    input: JSON.stringify({ ...TRIAL, id: "another" }),
    reject: false,
  });
  if (/^email-automater (preview|template .*--compose)/.test(command)) {
    const [said] = await Promise.race([once(child.stdout, "data"), child.then(({ all }) => [all])]);
    const page = await fetch(/http:\/\/localhost:\d+/.exec(said)?.[0] ?? String(said)).finally(() =>
      child.kill(),
    );
    await child;
    expect(page.status).toBe(200);
  } else {
    const { exitCode, all } = await child;
    expect(exitCode, all).toBe(0);
  }
});
