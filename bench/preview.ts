import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import type { Browser } from "playwright-core";
import { packageRoot } from "../core/package-root.js";
import { listen } from "../editor/server/listen.js";
import { launchChromium } from "../tests/support/chromium.js";
import { type Measure, median } from "./measure.js";

const ROUNDS = 7;
const MANY = 200;
const MAX_START_MS = 60_000;
/** `email dev` needs its page's package at exactly its own version. */
const PEER = "6.11.6";
const PACKAGES = [
  `react-email@${PEER}`,
  `@react-email/ui@${PEER}`,
  "@react-email/render@2",
  "react@19",
  "react-dom@19",
];
const CLI = join(packageRoot, "dist", "cli.js");

interface Server {
  cwd: string;
  args: string[];
  /** Where a browser finds the welcome mail. */
  path: string;
}

/** Both servers get the same packages, as an app's own. They stay for the next run. */
async function installPeer(): Promise<string> {
  const folder = join(tmpdir(), "email-automater-installs", `email-dev-${PEER}`);
  if (fs.existsSync(join(folder, "done"))) return folder;
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), "{}");
  await execa("npm", ["install", "--prefix", folder, "--no-audit", "--no-fund", ...PACKAGES], {
    cwd: folder,
  });
  fs.writeFileSync(join(folder, "done"), "");
  return folder;
}

async function makeApp(cwd: string, templates: number): Promise<string> {
  fs.cpSync(join(packageRoot, "scripts", "sample-app"), cwd, { recursive: true });
  for (const args of [["init"], ["automation", "add", "--preset", "onboarding"]]) {
    await execa(process.execPath, [CLI, ...args, "--yes", "--no-install"], { cwd });
  }
  const emails = join(cwd, "emails");
  for (let count = countTemplates(cwd); count < templates; count++) {
    fs.copyFileSync(join(emails, "follow-up.tsx"), join(emails, `copy-${count}.tsx`));
  }
  return cwd;
}

const countTemplates = (cwd: string): number =>
  fs.readdirSync(join(cwd, "emails")).filter((name) => name !== "BaseLayout.tsx").length;

/** `email dev` gives 500 for a moment after it starts to listen. */
const answers = (port: number): Promise<boolean> =>
  fetch(`http://127.0.0.1:${port}/favicon.ico`, {
    method: "HEAD",
    signal: AbortSignal.timeout(MAX_START_MS),
  }).then(
    ({ status }) => status < 500,
    () => false,
  );

/** From the command until the mail's own words are in the frame of a browser that was already open. */
async function firstMailMs(browser: Browser, { cwd, args, path }: Server): Promise<number> {
  const { port, close } = await listen(0, () => {});
  await close();
  const page = await browser.newPage();
  const start = performance.now();
  // `email dev` starts itself a second time, so the whole process group is ended.
  const options = { cwd, env: { NEXT_TELEMETRY_DISABLED: "1" }, reject: false, detached: true };
  const child = execa(process.execPath, [...args, "--port", String(port)], options);
  try {
    while (!(await answers(port))) {
      if (performance.now() - start > MAX_START_MS) throw new Error(`${args.join(" ")} didn't start.`);
      await sleep(10);
    }
    await page.goto(`http://localhost:${port}${path}`, { waitUntil: "commit", timeout: MAX_START_MS });
    await page.waitForFunction(
      () => document.querySelector("iframe")?.srcdoc.includes("Thanks for signing up"),
      undefined,
      { polling: 10, timeout: MAX_START_MS },
    );
    return performance.now() - start;
  } finally {
    await page.close();
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await child;
  }
}

export default async function preview(): Promise<Measure[]> {
  const install = await installPeer();
  const apps = fs.mkdtempSync(join(install, "apps-"));
  const browser = await launchChromium();
  try {
    const [few, many] = [await makeApp(join(apps, "few"), 0), await makeApp(join(apps, "many"), MANY)];
    const email = join(install, "node_modules", "react-email", "dist", "cli", "index.mjs");
    const servers: Server[] = [
      { cwd: few, args: [CLI, "preview", "--no-open"], path: "/" },
      { cwd: many, args: [CLI, "preview", "--no-open"], path: "/" },
      { cwd: few, args: [email, "dev"], path: "/preview/welcome" },
    ];
    const times = servers.map((): number[] => []);
    // In turn, so that a busy moment hits all alike. The first round only fills the system's file cache.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [index, server] of servers.entries()) times[index]?.push(await firstMailMs(browser, server));
    }
    const [ours = 0, oursWithMany = 0, peer = 0] = times.map((own) => median(own.slice(1)));
    const detail = (a: number, b: number): string =>
      `${a.toFixed(0)} ms against ${b.toFixed(0)} ms, medians of ${ROUNDS}`;
    return [
      {
        name: `from the command to the first mail, against email dev ${PEER}`,
        value: ours / peer,
        target: { atMost: 0.5 },
        detail: detail(ours, peer),
      },
      {
        name: `the same with ${MANY} templates, against ${countTemplates(few)}`,
        value: oursWithMany / ours,
        target: { atMost: 1.15 },
        detail: detail(oursWithMany, ours),
      },
    ];
  } finally {
    await browser.close();
    fs.rmSync(apps, { recursive: true, force: true });
  }
}
