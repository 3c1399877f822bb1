import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { openHostStore } from "../../core/host/store.js";
import { packageRoot } from "../../core/package-root.js";
import { run } from "../support/app.js";
import { cli, read, tempDir } from "../support/cli.js";
import { startSesServer } from "../support/ses-server.js";

export const LOG = ".sent-emails.jsonl";
export const SIGNED = { UNSUBSCRIBE_BASE_URL: "https://example.com/stop", UNSUBSCRIBE_SECRET: "link-secret" };
const NO_LIMITS = { SES_MAX_PER_SECOND: "1000000", BATCH_DELAY_MS: "0", BASE_DELAY_MS: "1" };

export const NEWS = `export const subject = "News for {{name}}";
export default function News({ name = "there", unsubscribeUrl }) {
  return <html><body><p>Hi {name}!</p><a href={unsubscribeUrl}>Stop</a></body></html>;
}`;

export const CONFIG = {
  provider: { adapter: "ses", from: "hello@example.com" },
  automations: [
    {
      id: "drip",
      name: "Drip",
      trigger: { type: "event", event: "signup" },
      steps: [{ id: "first", type: "send", template: "news", subject: "Hi" }],
    },
  ],
};

export const address = (row) => `p${row}@example.com`;
export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
export const listOf = (rows) => `email,name\n${rows.map((row) => `${address(row)},P${row}\n`).join("")}`;
export const recipients = (server) => server.mails.map(({ to }) => to);

export async function storeOf(root) {
  const store = await openHostStore(root, {}, { create: true });
  onTestFinished(() => store.close());
  return store;
}

export async function listServer(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(`${request.url} ${request.headers.authorization}`);
    const [status, body] = answer(new URL(request.url, "http://list").searchParams.get("cursor"));
    response.writeHead(status, { location: "/elsewhere" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}/list`;
  return { requests, env: { SUPPRESSION_CHECK_URL: url, SUPPRESSION_CHECK_TOKEN: "list-token" } };
}

function expectToAddUp({ total, sent, failed, unknown, pending, skipped }) {
  const parts = [sent, failed, unknown, pending, ...Object.values(skipped)];
  expect(parts.filter((count) => count >= 0)).toHaveLength(8);
  expect(parts.reduce((sum, count) => sum + count)).toBe(total);
}

/** A folder with only a template and a list, and a provider's server. Every reply's counts are checked. */
export async function campaign(files, start = startSesServer) {
  // The SDK also reads this process's own environment.
  vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
  const server = await start();
  onTestFinished(() => server.close());
  const root = tempDir({ "emails/news.tsx": NEWS, ...files });
  const base = { HOME: root, EMAIL_FROM: "hello@example.com", ...NO_LIMITS, ...server.env };
  const command = ["bulk", "--file", "list.csv", "--template", "news"];

  async function call(args, { env, ...options } = {}) {
    const result = await cli(root, args, { env: { ...base, ...env }, ...options });
    if (result.json?.total !== undefined) expectToAddUp(result.json);
    return result;
  }

  return {
    root,
    server,
    call,
    bulk: (flags = [], options) => call([...command, "--yes", "--json", ...flags], options),
    inWords: (flags = [], options) => call([...command, ...flags], options),
    /** In a process of its own. */
    spawn(flags = []) {
      const args = [join(packageRoot, "dist/cli.js"), ...command, "--yes", "--json", ...flags];
      const child = run(root, process.execPath, args, { env: base, reject: false });
      onTestFinished(() => void child.kill("SIGKILL"));
      return child;
    },
    log: () =>
      existsSync(join(root, LOG))
        ? read(root, LOG)
            .split("\n")
            .filter((line) => line.trim())
            .map((line) => JSON.parse(line))
        : [],
  };
}
