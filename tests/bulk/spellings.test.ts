import { expect, test } from "vitest";
import { fingerprint, sha256 } from "../../scaffolds/runtime/mail/hash.js";
import { query, sql } from "../../scaffolds/runtime/stores/sql/sql.js";
import { openStore } from "../../scaffolds/runtime/stores/sqlite.js";
import { read, writeFiles } from "../support/cli.js";
import { startResendServer } from "../support/resend-server.js";
import { CONFIG, campaign, LOG, listServer, storeOf } from "./support.js";

const unicode = (name) => `${name}@bücher.example`;
const ascii = (name) => `${name}@xn--bcher-kva.example`;
const listOf = (...addresses) => `email,name\n${addresses.map((to) => `${to},Bo\n`).join("")}`;
const logOf = (...entries) =>
  entries.map((entry) => `${JSON.stringify({ v: 1, campaign: "news", ...entry })}\n`).join("");

/** Writes what only the first release would. */
async function asReleased(root, statement) {
  const store = openStore({ env: {}, root });
  await query(store.db, statement).finally(store.close);
}

test("the first release's mail in doubt is repeated under the key that it had", async () => {
  const { root, server, bulk, log } = await campaign(
    { "list.csv": listOf(unicode("Bo")) },
    startResendServer,
  );
  const guard = {
    account: fingerprint("resend", server.env.RESEND_API_KEY).slice(0, 12),
    issuedAt: 1_900_000_000_000,
  };
  writeFiles(root, { [LOG]: logOf({ email: unicode("bo"), status: "sending", guard }) });
  await bulk(["--provider", "resend"], { now: () => guard.issuedAt + 1000 });
  const key = sha256(JSON.stringify(["news", unicode("bo"), guard.issuedAt])).slice(0, 32);
  expect(server.requests.map(({ headers }) => headers["idempotency-key"])).toEqual([`bulk-${key}`]);
  const line = { v: 1, campaign: "news", email: unicode("bo"), at: "2030-03-17T17:46:41.000Z" };
  expect(log().slice(1)).toEqual([
    { ...line, status: "sending", guard },
    { ...line, status: "sent", messageId: "mail-1" },
  ]);
});

test("stored and remote suppressions match either spelling, as hashes too", async () => {
  const list = listOf(ascii("a"), unicode("b"), ascii("c"), unicode("d"), ascii("e"), unicode("f"));
  const { root, call, bulk } = await campaign({
    "list.csv": list,
    "stop.csv": listOf(ascii("f"), unicode("F")),
    "automations.config.json": CONFIG,
  });
  const page = {
    emails: [unicode("a"), ascii("b")],
    hashes: [unicode("c"), ascii("d")].map(sha256),
    done: true,
  };
  const { env } = await listServer(() => [200, page]);
  await asReleased(
    root,
    sql`INSERT INTO email_suppressions VALUES (${sha256(unicode("e"))}, '', 'manual', NULL, 1)`,
  );
  expect((await call(["suppress", "--file", "stop.csv", "--json"])).json).toMatchObject({
    suppressed: 1,
    duplicate: 1,
  });
  expect((await bulk(["--dry-run"], { env })).json).toMatchObject({ queued: 0, skipped: { suppressed: 6 } });
});

test("forget erases either spelling from the log", async () => {
  const { root, call, bulk } = await campaign({
    "list.csv": listOf(unicode("bo")),
    "automations.config.json": CONFIG,
    [LOG]: logOf({ email: unicode("cy"), status: "sent" }, { email: unicode("bo"), status: "sent" }),
  });
  await call(["forget", ascii("bo"), "--yes"]);
  expect(read(root, LOG).match(/\w+@bücher/g)).toEqual(["cy@bücher"]);
  await call(["unsuppress", unicode("bo")]);
  expect((await bulk()).json.skipped.alreadySent).toBe(1);
});

test("--automation enrols a person under the spelling that their runs have", async () => {
  const { root, call } = await campaign({
    "list.csv": listOf(ascii("bo")),
    "automations.config.json": CONFIG,
  });
  const enrol = (...flags) =>
    call(["bulk", "--file", "list.csv", "--automation", "drip", "--yes", "--json", ...flags]);
  await enrol();
  const slot = fingerprint("drip", unicode("bo"), "");
  await asReleased(root, sql`UPDATE email_runs SET address = ${unicode("bo")}, slot = ${slot}`);
  expect((await enrol("--campaign", "again")).json).toMatchObject({
    enrolled: 0,
    skipped: { alreadySent: 1 },
  });
  expect((await (await storeOf(root)).listRuns()).items).toHaveLength(1);
});
