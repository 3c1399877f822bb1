import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { ownPackage } from "../../core/package-root.js";
import { FIXTURES, run } from "./app.js";
import { writeFiles } from "./cli.js";

const RUNTIME = [
  "react-email",
  "@react-email/render",
  "nodemailer",
  "resend",
  "zod",
  "croner",
  "@libsql/client",
  "pg",
  "@types/pg",
  "bullmq",
  "ioredis",
  "@aws-sdk/client-sqs",
  "@aws-sdk/client-sfn",
  "dotenv",
];
const TOOLS = { pnpm: "^10.0.0", yarn: "^1.22.0" };

/** All that the fixtures declare, and what Init and Send add to them. */
function wantedPackages() {
  const own = { ...ownPackage().dependencies, ...ownPackage().devDependencies };
  const declared = fs.readdirSync(FIXTURES).flatMap((name) => {
    const file = join(FIXTURES, name, "package.json");
    const { dependencies, devDependencies } = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file)) : {};
    return Object.entries({ ...dependencies, ...devDependencies });
  });
  const added = [...RUNTIME, "esbuild", "tsx"].map((name) => [name, own[name]]);
  return { ...Object.fromEntries([...declared, ...added]), ...TOOLS };
}

function isRunning(pidFile) {
  try {
    return process.kill(Number(fs.readFileSync(pidFile, "utf8")) || process.pid, 0);
  } catch {
    return false;
  }
}

/** The folder of the one install that every framework's app shares. The first test to ask makes it. */
export async function sharedInstall() {
  const wanted = JSON.stringify({ private: true, dependencies: wantedPackages() });
  const key = createHash("sha256").update(wanted).digest("hex").slice(0, 16);
  const folder = join(tmpdir(), "email-automater-installs", `all-${key}`);
  const [done, lock] = [join(folder, "done"), join(folder, "installing")];
  fs.mkdirSync(folder, { recursive: true });
  while (isRunning(lock)) await sleep(500);
  if (fs.existsSync(done)) return folder;
  fs.writeFileSync(lock, String(process.pid));
  try {
    fs.writeFileSync(join(folder, "package.json"), wanted);
    await run(folder, "npm", ["install", "--no-audit", "--no-fund"]);
    fs.writeFileSync(done, "");
  } finally {
    fs.rmSync(lock, { force: true });
  }
  return folder;
}

/** An app inside the shared install, whose packages it finds one folder up. It starts from a fixture, if one is named. */
export async function sharedApp({ fixture, files = {} }) {
  const root = fs.mkdtempSync(join(await sharedInstall(), "app-"));
  onTestFinished(() => process.env.KEEP_APPS || fs.rmSync(root, { recursive: true, force: true }));
  if (fixture) fs.cpSync(join(FIXTURES, fixture), root, { recursive: true });
  writeFiles(root, files);
  return root;
}
