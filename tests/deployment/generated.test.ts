import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { createHandler } from "../../scaffolds/runtime/http/handler.js";
import { toNodeListener } from "../../scaffolds/runtime/http/node.js";
import { cli, read, TYPESCRIPT_APP, tempDir, writeFiles } from "../support/cli.js";

const init = (root, provider = "nodemailer") =>
  cli(root, ["init", "--provider", provider, "--from", "hello@acme.dev", "--no-install"]);
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));

test.each([
  ["the app's own .gitignore", { "apps/web/.gitignore": ".env*\n" }, true],
  ["the repository's .gitignore", { ".gitignore": ".env.*\n.env\n" }, true],
  ["a rule that names the example", { "apps/web/.gitignore": ".env\n.env.example\n" }, false],
])("what git takes, with %s", async (_, files, takesExample) => {
  const top = tempDir({ ...inFolder("apps/web", TYPESCRIPT_APP), ...files });
  const root = join(top, "apps/web");
  const git = (...args) => execa("git", ["-c", "core.excludesFile=", ...args], { cwd: top });
  await git("init");
  await init(root);
  writeFiles(root, { ".env": "A=1", ".sent-emails.jsonl": "{}", ".email/state.db": "" });
  const taken = (await git("ls-files", "--others", "--exclude-standard", "apps/web/.e*", "apps/web/.s*"))
    .stdout;
  expect(taken).toBe(takesExample ? "apps/web/.env.example" : "");
  const before = read(root, ".gitignore");
  await init(root);
  expect(read(root, ".gitignore")).toBe(before);
});

test("the printed crontab line calls the tick route, with none of the app's variables", async () => {
  const secret = "a%b$c/d+e=";
  let ticks = 0;
  const automations = { tick: async () => ({ processed: ++ticks }) };
  const handler = createHandler({ automations, webhook: undefined, env: { CRON_SECRET: secret } });
  const server = createServer(toNodeListener(handler));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());

  const folder = "Ada's 100% app";
  const root = join(tempDir(inFolder(folder, TYPESCRIPT_APP)), folder);
  await init(root);
  async function runPrintedLine() {
    const { instructions } = (await cli(root, ["send", "--delay", "cron", "--no-install", "--json"])).json;
    const [, line] = /^ *(?:\* ){5}(.*)$/m.exec(instructions.join("\n"));
    // Cron ends the command at a bare %, and takes the backslash off an escaped one.
    const command = line.split(/(?<!\\)%/)[0].replaceAll("\\%", "%");
    const local = command.replace("https://YOUR-APP", `http://127.0.0.1:${server.address().port}`);
    // Any output would be mailed to the crontab's owner each minute.
    expect((await execa("env", ["-i", "sh", "-c", local], { cwd: "/", all: true })).all).toBe("");
  }

  writeFiles(root, { ".env": `CRON_SECRET=\r\nOLD_CRON_SECRET=no\r\nCRON_SECRET="${secret}"\r\n` });
  await runPrintedLine();
  writeFiles(root, { ".env": "CRON_SECRET=old\n", ".env.local": `export CRON_SECRET='${secret}' # mine` });
  await runPrintedLine();
  expect(ticks).toBe(2);
});

test.each([
  [">=20.19", "~"],
  ["22.x", "^"],
])("an app on Node %s gets the AWS SDK with %s", async (node, mark) => {
  const root = tempDir({
    ...TYPESCRIPT_APP,
    "package.json": { ...TYPESCRIPT_APP["package.json"], engines: { node } },
  });
  await init(root, "ses");
  expect(JSON.parse(read(root, "package.json")).dependencies["@aws-sdk/client-sesv2"][0]).toBe(mark);
});
