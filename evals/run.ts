// `npm run eval -- prepare NAME DIR` makes a scenario's app and prints its request. Once an agent has worked there,
// `npm run eval -- check NAME DIR` judges the outcome. With no arguments, it lists the scenarios.
import { cpSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { packageRoot } from "../core/package-root.js";
import { openApp } from "./app.js";
import { EXISTING_MAIL } from "./scenarios/existing-mail.js";
import { SEQUENCES } from "./scenarios/sequences.js";
import { SETTING_UP } from "./scenarios/setting-up.js";
import { TEMPLATES } from "./scenarios/templates.js";

const SCENARIOS = [...SETTING_UP, ...SEQUENCES, ...EXISTING_MAIL, ...TEMPLATES];
const [command, name, folder] = process.argv.slice(2);
const scenario = SCENARIOS.find((candidate) => candidate.name === name);

if (!scenario || !folder || (command !== "prepare" && command !== "check")) {
  console.log("Usage: npm run eval -- prepare|check NAME DIR\n");
  for (const { name: each, request } of SCENARIOS) console.log(`${each.padEnd(17)}${request}`);
  process.exit(command ? 2 : 0);
}

const app = openApp(resolve(process.env.INIT_CWD ?? ".", folder));
if (command === "check") {
  await scenario.check(app);
  console.log(`${scenario.name}: passed`);
} else {
  if (existsSync(app.root)) throw new Error(`${app.root} exists. Name a new folder.`);
  cpSync(join(packageRoot, "evals", "apps", scenario.app), app.root, { recursive: true });
  app.write(".gitignore", "node_modules/\n.env\n");
  await app.run("npm", "install", "--no-audit", "--no-fund");
  await scenario.prepare?.(app);
  await app.cli("install");
  await app.run("git", "init");
  await app.run("git", "add", ".");
  await app.run("git", "-c", "user.name=eval", "-c", "user.email=eval@example.com", "commit", "-m", "Start");
  console.log(scenario.request);
}
