import * as fs from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import PostalMime, { type Email } from "postal-mime";
import type { App } from "./app.js";

export interface Served {
  post(path: string, body: object): Promise<void>;
  /** The mail that this address has, once it has at least `count` and no more comes. */
  mailTo(address: string, count: number): Promise<Email[]>;
}

const DELAY_SECONDS = 3;

export async function readOutbox(root: string): Promise<Email[]> {
  const folder = join(root, ".email", "outbox");
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.endsWith(".eml")) : [];
  return Promise.all(files.sort().map((name) => PostalMime.parse(fs.readFileSync(join(folder, name)))));
}

async function until(holds: () => Promise<boolean>): Promise<void> {
  for (let tries = 0; tries < 300 && !(await holds()); tries++) await sleep(200);
}

async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  // A server on a TCP port always has an address object.
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Runs the app with a fresh database and outbox, and with every delay cut to a few seconds. */
export async function serve(app: App, use: (served: Served) => Promise<void>): Promise<void> {
  const state = fs.mkdtempSync(join(tmpdir(), "email-automater-eval-"));
  const config = app
    .read("automations.config.json")
    .replace(/("(?:duration|timeout)":\s*")[^"]+/g, `$1${DELAY_SECONDS}s`);
  fs.writeFileSync(join(state, "automations.config.json"), config);
  // A JavaScript app loads its templates from there as well.
  for (const name of fs.readdirSync(app.root)) {
    if (name !== ".email" && !fs.existsSync(join(state, name)))
      fs.symlinkSync(join(app.root, name), join(state, name));
  }
  const url = `http://127.0.0.1:${await freePort()}`;
  const env = { PORT: new URL(url).port, EMAIL_OUTBOX: "1", EMAIL_PROJECT_DIR: state };
  const server = execa("npm", ["start"], { cwd: app.root, env, detached: true, reject: false });
  const inbox = async (address: string): Promise<Email[]> =>
    (await readOutbox(state)).filter(({ to }) => to?.[0]?.address === address);
  try {
    await until(() => fetch(url).then(Boolean, () => false));
    await use({
      async post(path, body) {
        const headers = { "content-type": "application/json" };
        const response = await fetch(url + path, { method: "POST", headers, body: JSON.stringify(body) });
        if (!response.ok) throw new Error(`POST ${path} answered ${response.status}.`);
      },
      async mailTo(address, count) {
        await until(async () => (await inbox(address)).length >= count);
        await sleep(2000 * DELAY_SECONDS);
        return inbox(address);
      },
    });
  } finally {
    if (server.pid && server.exitCode === null) process.kill(-server.pid, "SIGKILL");
    await server;
    fs.rmSync(state, { recursive: true });
  }
}
