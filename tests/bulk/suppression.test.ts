import { expect, test } from "vitest";
import { startSite } from "../routes/site.js";
import { address, campaign, listOf, listServer, range, recipients, storeOf } from "./support.js";

const FIVE = { "list.csv": listOf(range(1, 5)).replace("p2@", "P2@") };

test("the host's store stops the suppressed and the erased, but not those who left one topic", async () => {
  const { root, server, bulk } = await campaign(FIVE);
  const store = await storeOf(root);
  await store.suppress(address(1), { reason: "unsubscribed" }, 1);
  await store.forget(address(2), 1);
  await store.suppress(address(3), { topic: "tips" }, 1);
  const { json } = await bulk();
  expect(json).toMatchObject({ sent: 3, skipped: { suppressed: 2 }, suppressionLists: [expect.any(String)] });
  expect(recipients(server).sort()).toEqual([3, 4, 5].map(address));
});

test("someone who unsubscribes during the campaign gets nothing", async () => {
  const { root, server, bulk } = await campaign({ "list.csv": listOf(range(1, 300)) });
  const store = await storeOf(root);
  await store.suppress(address(2), {}, 1);
  const sending = bulk(["--concurrency", "1"]);
  await server.waitForMails(1, 120_000);
  await store.suppress(address(300), {}, 1);
  expect((await sending).json).toMatchObject({ sent: 298, skipped: { suppressed: 2 } });
});

test("our own route serves the list in pages, with the erased as hashes", async () => {
  const site = await startSite({ env: { SUPPRESSION_CHECK_TOKEN: "list-token" } });
  await Promise.all(range(5, 1200).map((row) => site.automations.suppress(address(row))));
  await site.automations.forget(address(2));
  await site.automations.suppress(address(3), { topic: "tips" });
  const url = `${site.base}/unsubscribe`;
  const { server, bulk } = await campaign({ "list.csv": listOf(range(1, 1200)).replace("p2@", "P2@") });
  const { json } = await bulk([], {
    env: { SUPPRESSION_CHECK_URL: url, SUPPRESSION_CHECK_TOKEN: "list-token" },
  });
  expect(json).toMatchObject({ skipped: { suppressed: 1197 }, suppressionLists: ["the remote list"] });
  expect(recipients(server).sort()).toEqual([1, 3, 4].map(address));

  const get = (query, token = "list-token") =>
    fetch(`${url}?suppressed=1${query}`, { headers: { authorization: `Bearer ${token}` } });
  const first = await (await get("&limit=5000")).json();
  const last = await (await get(`&cursor=${first.cursor}`)).json();
  expect([first.done, last.done]).toEqual([false, true]);
  expect([...first.emails, ...last.emails]).not.toContain(address(2));
  expect([(await get("", "wrong")).status, (await get("&limit=0")).status]).toEqual([401, 400]);
});

test("our route is closed while its token is unset", async () => {
  const { base } = await startSite();
  const reply = await fetch(`${base}/unsubscribe?suppressed=1`, {
    headers: { authorization: "Bearer undefined" },
  });
  expect(await reply.json()).toMatchObject({ ok: false });
});

test("a remote list is read once, page by page", async () => {
  const pages = {
    null: { emails: ["P1@Example.com"], cursor: "a b", done: false },
    "a b": { emails: [address(2)], done: true },
  };
  const { env, requests } = await listServer((cursor) => [200, pages[cursor]]);
  const { bulk } = await campaign(FIVE);
  expect((await bulk([], { env })).json).toMatchObject({ sent: 3, skipped: { suppressed: 2 } });
  expect(requests).toEqual([
    "/list?suppressed=1&limit=1000 Bearer list-token",
    "/list?suppressed=1&limit=1000&cursor=a+b Bearer list-token",
  ]);
});

const MORE = [200, { emails: [], cursor: "next", done: false }];

test.each([
  ["fails on its second page", (cursor) => (cursor ? [500, {}] : MORE), "500"],
  ["refuses the token", () => [401, {}], "401"],
  ["redirects", () => [302, {}], "302"],
  ["never ends", () => MORE, "no new cursor"],
  ["answers something else", () => [200, { emails: [] }], "isn't"],
])("nothing is sent when the remote list %s", async (_, answer, cause) => {
  const { env } = await listServer(answer);
  const { server, bulk } = await campaign(FIVE);
  const { json } = await bulk([], { env });
  expect(json.error).toMatchObject({ code: "suppression_failed", message: expect.stringContaining(cause) });
  expect(server.requests).toEqual([]);
});

test("nothing is sent when the store can't be read", async () => {
  const { server, bulk } = await campaign({ ...FIVE, ".email/state.db": "no database".repeat(100) });
  expect((await bulk()).json.error.code).toBe("suppression_failed");
  expect(server.requests).toEqual([]);
});

test("--automation enrols each row once, with the row as its data, and sends nothing itself", async () => {
  const steps = [{ id: "first", type: "send", template: "news", subject: "Hi {{name}}" }];
  const automations = [{ id: "drip", name: "Drip", trigger: { type: "manual" }, reentry: "always", steps }];
  const config = { provider: { adapter: "ses", from: "hello@example.com" }, automations };
  const { root, server, call } = await campaign({ ...FIVE, "automations.config.json": config });
  const store = await storeOf(root);
  await store.forget(address(2), 1);
  const enrol = (...flags) =>
    call(["bulk", "--file", "list.csv", "--automation", "drip", "--yes", "--json", ...flags]);
  expect((await enrol()).json).toMatchObject({ enrolled: 4, skipped: { suppressed: 1 } });
  // Even where the log is lost.
  expect((await enrol("--sent-log-file", "new.jsonl")).json).toMatchObject({
    enrolled: 0,
    skipped: { alreadySent: 4 },
  });
  const { runs } = (await call(["runs", "list", "--json"])).json;
  expect(runs.map(({ to }) => to).sort()).toEqual([1, 3, 4, 5].map(address));
  expect((await store.readPerson(address(3))).runs).toMatchObject([{ data: { name: "P3" } }]);
  expect(server.requests).toEqual([]);
  expect((await enrol("--subject", "x")).code).toBe(2);
  expect((await enrol("--max-per-second", "2")).code).toBe(2);
});
