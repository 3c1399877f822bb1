import { join } from "node:path";
import { build } from "esbuild";
import { parse } from "jsonc-parser";
import { Miniflare, Response } from "miniflare";
import { expect, onTestFinished, test } from "vitest";
import { signToken } from "../../scaffolds/runtime/consent/token.js";
import { cli, read, snapshot, tempDir, writeFiles } from "../support/cli.js";
import { address, campaign, listOf, range, recipients } from "./support.js";

const FOLDER = "workers/unsubscribe-worker";
const SECRETS = { UNSUBSCRIBE_SECRET: "link-secret", SUPPRESSION_CHECK_TOKEN: "list-token" };

/** Runs what `bulk worker` wrote, with the settings of its own wrangler.jsonc. */
async function startWorker(root, bindings) {
  const settings = parse(read(root, `${FOLDER}/wrangler.jsonc`));
  const entryPoints = [join(root, FOLDER, settings.main)];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    write: false,
    format: "esm",
    external: ["node:*"],
  });
  const outbound = [];
  const worker = new Miniflare({
    host: "127.0.0.1",
    // Or Miniflare fetches sample request data from Cloudflare.
    cf: false,
    modules: [{ type: "ESModule", path: "index.js", contents: outputFiles[0].text }],
    compatibilityDate: settings.compatibility_date,
    compatibilityFlags: settings.compatibility_flags,
    kvNamespaces: settings.kv_namespaces.map(({ binding }) => binding),
    bindings,
    outboundService: ({ url }) => new Response(null, { status: outbound.push(url) && 502 }),
  });
  onTestFinished(() => worker.dispose());
  return { worker, outbound, url: (await worker.ready).href };
}

test("the Worker takes unsubscribes from a campaign's links, and the next campaign skips them", async () => {
  const { root, server, bulk, call } = await campaign({ "list.csv": listOf([1, 2, 3]) });
  await call(["bulk", "worker"], { env: SECRETS });
  expect(JSON.stringify(snapshot(root))).not.toMatch(/link-secret|list-token/);
  const { worker, outbound, url } = await startWorker(root, SECRETS);
  const env = { ...SECRETS, UNSUBSCRIBE_BASE_URL: url, SUPPRESSION_CHECK_URL: url };
  await bulk(["--concurrency", "1"], { env });
  const links = server.mails.map(({ body }) => body.Content.Simple.Headers[0].Value.slice(1, -1));
  const oneClick = (link) =>
    fetch(link, { method: "POST", body: new URLSearchParams("List-Unsubscribe=One-Click") });

  expect(await (await fetch(links[0])).text()).toMatch(/p1@example\.com.*<form/s);
  expect((await oneClick(links[1])).status).toBe(200);
  await oneClick(links[2]);
  await oneClick(`${links[2]}&action=undo`);
  expect((await oneClick(links[0].replace("t=e", "t=f"))).status).toBe(401);
  expect((await fetch(`${url}?suppressed=1`)).status).toBe(401);

  // These sort first, so that the one who unsubscribed is on the second page.
  const kv = await worker.getKVNamespace("UNSUBSCRIBES");
  for (const hundred of range(0, 9))
    await Promise.all(range(1, 100).map((row) => kv.put(`v1:all:a${hundred}-${row}@example.com`, "")));
  expect((await bulk(["--campaign", "next"], { env })).json.skipped.suppressed).toBe(1);
  expect(recipients(server).slice(3).sort()).toEqual([1, 3].map(address));
  expect(outbound).toEqual([]);
});

test("the Worker keeps one key for a mailbox, and Undo lifts the first release's too", async () => {
  const root = tempDir();
  await cli(root, ["bulk", "worker"]);
  const { worker, url } = await startWorker(root, SECRETS);
  const kv = await worker.getKVNamespace("UNSUBSCRIBES");
  const keys = async () => (await kv.list()).keys.map(({ name }) => name);
  const post = (to, action) =>
    fetch(`${url}?t=${signToken({ address: to, issuedAt: 1 }, "link-secret")}&action=${action}`, {
      method: "POST",
    });
  await post("Bo@bücher.example", "unsubscribe");
  expect(await keys()).toEqual(["v1:all:bo@xn--bcher-kva.example"]);
  await kv.put("v1:all:bo@bücher.example", "");
  await post("bo@xn--bcher-kva.example", "undo");
  expect(await keys()).toEqual([]);
});

test("with no secrets the Worker is closed", async () => {
  const root = tempDir();
  await cli(root, ["bulk", "worker"]);
  const { url } = await startWorker(root, {});
  const token = signToken({ address: address(1), issuedAt: 1 }, "");
  expect((await fetch(`${url}?t=${token}`, { method: "POST" })).status).toBe(503);
  expect((await fetch(`${url}?suppressed=1`, { headers: { authorization: "Bearer " } })).ok).toBe(false);
});

test("bulk worker keeps edits, and never replaces a file that isn't its own", async () => {
  const root = tempDir();
  await cli(root, ["bulk", "worker"]);
  writeFiles(root, { [`${FOLDER}/wrangler.jsonc`]: "// mine" });
  const before = snapshot(root);
  expect((await cli(root, ["bulk", "worker"])).code).toBe(0);
  expect(snapshot(root)).toEqual(before);
  const taken = tempDir({ [`${FOLDER}/src/index.ts`]: "// mine" });
  expect((await cli(taken, ["bulk", "worker", "--json"])).json.error.code).toBe("conflict");
});

test("verify-token prints the address and the issue time, or exits 1", async () => {
  const token = signToken({ address: address(1), issuedAt: Date.UTC(2030, 0, 2) }, "s");
  const verify = (flags, env) => cli(tempDir(), ["bulk", "verify-token", ...flags], { env });
  const byLink = await verify(["--url", `<https://example.com/u?a=1&amp;t=${token}>`], {
    UNSUBSCRIBE_SECRET: "s",
  });
  expect(byLink.stdout).toMatch(/p1@example\.com\n.*2030-01-02T00:00:00/);
  expect((await verify(["--token", token, "--secret", "s", "--json"])).json.address).toBe(address(1));
  expect((await verify(["--token", token, "--secret", "other"], { UNSUBSCRIBE_SECRET: "s" })).code).toBe(1);
  expect((await verify(["--token", token])).code).toBe(2);
});
