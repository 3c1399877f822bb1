// `npm start`: the whole job on a sample app. With arguments, it is the CLI.
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { execa } from "execa";
import pc from "picocolors";
import PostalMime from "postal-mime";
import { packageRoot } from "../core/package-root.js";

const cli = join(packageRoot, "dist", "cli.js");
const app = join(packageRoot, ".demo");
const outbox = join(app, ".email", "outbox");
// The sample never mails anyone or touches another database, whatever this shell has set.
const env = {
  EMAIL_OUTBOX: "1",
  NODE_ENV: "development",
  EMAIL_DATABASE_URL: undefined,
  EMAIL_PROJECT_DIR: undefined,
};

async function run(file: string, args: string[], options: { cwd: string; env?: typeof env }): Promise<void> {
  const { exitCode = 1 } = await execa(file, args, { ...options, stdio: "inherit", reject: false });
  if (exitCode !== 0) process.exit(exitCode);
}

async function step(...args: string[]): Promise<void> {
  const shown = args.map((arg) => (/^[\w./-]+$/.test(arg) ? arg : `'${arg}'`));
  console.log(`\n${pc.cyan("$")} ${pc.bold(`email-automater ${shown.join(" ")}`)}`);
  await run(process.execPath, [cli, ...args], { cwd: app, env });
}

async function setUp(): Promise<void> {
  // A second start keeps your edits to the sample app.
  if (existsSync(join(app, "src", "lib", "automations.ts"))) return step("upgrade");
  console.log(`Making a small app in ${relative(process.cwd(), app)}/`);
  cpSync(join(packageRoot, "scripts", "sample-app"), app, { recursive: true, force: false });
  await step("init", "--provider", "resend", "--from", "Acme <hello@acme.example>");
  await step("template", "trial-ending", "--kind", "trial-ending");
  await step("automation", "add", "--file", "../scripts/sample-onboarding.json");
  await step("send", "--delay", "inline");
}

async function showNewestMail(): Promise<void> {
  const files = existsSync(outbox) ? readdirSync(outbox).map((name) => join(outbox, name)) : [];
  const newest = files.sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs).at(-1);
  if (!newest) throw new Error("The sign-up sent no mail. Delete .demo/ to start afresh.");
  const mail = await PostalMime.parse(readFileSync(newest));
  const headers = [`From: ${mail.from?.address}`, `To: ${mail.to?.[0]?.address}`, `Subject: ${mail.subject}`];
  console.log(`\n${pc.bold(`In the outbox: ${relative(process.cwd(), newest)}`)}`);
  for (const line of [...headers, "", ...(mail.text ?? "").trim().split("\n")])
    console.log(`${pc.dim("│")} ${line}`);
}

async function demonstrate(): Promise<void> {
  await setUp();
  const earlier = existsSync(outbox) ? readdirSync(outbox).length : 0;
  const to = earlier === 0 ? "ada@example.com" : `ada+${earlier}@example.com`;
  console.log(`\n${pc.cyan("$")} ${pc.bold(`npm run sign-up ${to}`)}`);
  await run("npm", ["run", "--silent", "sign-up", to], { cwd: app, env });
  await showNewestMail();
  await step("automation", "simulate", "onboarding", "--data", '{"name":"Ada","user":{"hasProject":false}}');
  console.log(`\nNow on your own app: ${pc.bold('npm start -- --cwd ../my-app "add email to my project"')}`);
  if (!process.stdout.isTTY || !process.stdin.isTTY || process.env.CI) return;
  // Ctrl-C reaches the editor too, and this process ends after the editor does.
  process.on("SIGINT", () => {});
  await step("preview");
}

const args = process.argv.slice(2);
if (args.length === 0) await demonstrate();
else await run(process.execPath, [cli, ...args], { cwd: process.env.INIT_CWD ?? process.cwd() });
