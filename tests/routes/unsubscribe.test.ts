import { expect, onTestFinished, test, vi } from "vitest";
import { unsubscribeLink } from "../../scaffolds/runtime/consent/token.js";
import { launchChromium } from "../support/chromium.js";
import { startSite } from "./site.js";

const address = "ada@example.com";

test("HEAD and GET change nothing; a multipart POST acts, twice over, with no redirect", async () => {
  const site = await startSite();
  await site.fire("news");
  for (const method of ["HEAD", "GET"]) {
    expect((await fetch(`${site.link()}&action=unsubscribe&scope=all`, { method })).status).toBe(200);
  }
  expect(await site.fire("news")).toEqual(["news"]);
  const body = new FormData();
  body.set("List-Unsubscribe", "One-Click");
  for (const _ of [1, 2]) {
    expect((await fetch(site.link(), { method: "POST", body, redirect: "manual" })).status).toBe(200);
  }
  expect(await site.fire("news", "tip", "reset")).toEqual(["reset"]);
});

test("one click on a topic's mail stops only that topic", async () => {
  const site = await startSite();
  await site.fire("tip");
  await fetch(site.link(), {
    method: "POST",
    body: new URLSearchParams({ "List-Unsubscribe": "One-Click" }),
  });
  expect(await site.fire("tip", "news")).toEqual(["news"]);
});

test("without JavaScript, a reader stops a topic or everything, and undoes it", async () => {
  const site = await startSite();
  await site.fire("tip");
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ javaScriptEnabled: false });
  async function press(name, heading) {
    await page.getByRole("button", { name, exact: true }).click();
    await page.getByRole("heading", { name: heading }).waitFor();
    return site.fire("tip", "news");
  }
  await page.goto(site.link());
  expect(await press("Unsubscribe from “tips”", "You're unsubscribed")).toEqual(["news"]);
  expect(await press("Undo", "Unsubscribe undone")).toEqual(["tip", "news"]);
  await page.goto(site.link());
  expect(await press("Unsubscribe from everything", "You're unsubscribed")).toEqual([]);
  expect(await press("Undo", "Unsubscribe undone")).toEqual(["tip", "news"]);
});

test.each(["bounced", "complained", "manual"])("undo leaves a suppression that is %s", async (reason) => {
  const site = await startSite();
  const link = unsubscribeLink(site.env, { address, issuedAt: 0 });
  await site.automations.suppress(address, { reason });
  await fetch(link, { method: "POST" });
  await fetch(`${link}&action=undo`, { method: "POST" });
  expect(await site.fire("news")).toEqual([]);
});

test("a former secret's link works, and a stranger's doesn't", async () => {
  const site = await startSite({ env: { UNSUBSCRIBE_SECRET_PREVIOUS: "old" } });
  const post = (UNSUBSCRIBE_SECRET) =>
    fetch(unsubscribeLink({ ...site.env, UNSUBSCRIBE_SECRET }, { address, issuedAt: 0 }), { method: "POST" });
  expect([(await post("other")).status, await site.fire("news")]).toEqual([401, ["news"]]);
  expect([(await post("old")).status, await site.fire("news")]).toEqual([200, []]);
});

test("markup in a topic or in the query stays text", async () => {
  const site = await startSite();
  const link = unsubscribeLink(site.env, { address, issuedAt: 0, topic: '"><b>' });
  const html = await (await fetch(`${link}&x="><b>`)).text();
  expect(html).toContain("&quot;&gt;&lt;b&gt;");
  expect(html).not.toContain("<b>");
});

test("a store that fails never reads as unsubscribed", async () => {
  const site = await startSite();
  vi.spyOn(site.store, "suppress").mockRejectedValue(new Error("disk full"));
  const response = await fetch(unsubscribeLink(site.env, { address, issuedAt: 0 }), { method: "POST" });
  expect([response.status, site.log]).toEqual([500, ["An email route failed: disk full"]]);
  expect(await response.text()).not.toMatch(/disk full|You're unsubscribed/);
});
