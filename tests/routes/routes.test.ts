import { once } from "node:events";
import { request } from "node:http";
import express from "express";
import { describe, expect, test, vi } from "vitest";
import { resendCall } from "../support/signed-calls.js";
import { startSite } from "./site.js";

const to = "ada@example.com";
const bounce = { type: "email.bounced", data: { to: [to], bounce: { type: "Permanent" } } };
const errorOf = async (response) => ({ status: response.status, ...(await response.json()).error });

describe("trigger and tick", () => {
  test("an event starts a run, and a tick goes on after its delay", async () => {
    const site = await startSite();
    const tick = (method) =>
      fetch(`${site.base}/tick/`, { method, headers: { authorization: "Bearer cron-secret" } });
    const started = await site.post({ event: "signup", to, data: { name: "Ada" } });
    expect(await started.json()).toMatchObject({
      ok: true,
      runs: [{ automationId: "signup", state: "waiting" }],
    });
    expect(await (await tick("GET")).json()).toMatchObject({ ok: true, processed: 0 });
    site.clock.aheadMs = 3_600_000;
    expect(await (await tick("POST")).json()).toMatchObject({ processed: 1, more: false });
    expect(site.subjects()).toEqual(["welcome", "later"]);
  });

  test("an automation by id, four times at once with one key, is one mail", async () => {
    const site = await startSite();
    const calls = [1, 2, 3, 4].map(() => site.post({ automationId: "reset", to, idempotencyKey: "1" }));
    expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect(site.subjects()).toEqual(["reset"]);
  });

  test("a wrong secret is 401, and one route's secret doesn't open the other", async () => {
    const site = await startSite();
    for (const authorization of [
      "",
      "Bearer",
      "trigger-secret",
      "Bearer trigger-secre",
      "Bearer cron-secret",
    ]) {
      expect((await site.post({ event: "news", to }, { authorization })).status).toBe(401);
    }
    const tick = await fetch(`${site.base}/tick`, { headers: { authorization: "Bearer trigger-secret" } });
    expect([tick.status, site.mails.length]).toEqual([401, 0]);
  });

  test.each([
    ["", "EMAIL_AUTOMATION_SECRET"],
    ["/tick", "CRON_SECRET"],
    ["/webhook", "RESEND_WEBHOOK_SECRET"],
    ["/unsubscribe", "UNSUBSCRIBE_SECRET"],
  ])("the route '%s' is closed without %s", async (path, name) => {
    const site = await startSite({ env: { [name]: "" } });
    const response = await fetch(site.base + path, { method: "POST", headers: { authorization: "Bearer " } });
    expect(response.status).toBe(503);
  });

  test("a bad body is 400, with the field", async () => {
    const site = await startSite();
    const deep = `{"event":"news","to":"${to}","data":{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}}`;
    for (const [body, field] of [
      [{ event: "news" }, "to"],
      [{ event: "news", to: `${to}, eve@example.com` }, "to"],
      [{ to }, "event"],
      [{ event: "news", automationId: "news", to }, "event"],
      [{ event: 1, to }, "event"],
      [{ automationId: "nwes", to }, "automationId"],
      [{ event: "news", to, data: [] }, "data"],
      [{ event: "news", to, idempotency_key: "1" }, "idempotency_key"],
      [deep, "data"],
      ["[]", "body"],
      ["{", "body"],
      [Buffer.from(`{"event":"news","to":"Zo\xeb <${to}>"}`, "latin1"), "body"],
    ]) {
      expect(await errorOf(await site.post(body))).toMatchObject({
        status: 400,
        code: "invalid_body",
        field,
      });
    }
    expect(site.mails).toEqual([]);
  });

  test("256 KB passes, and a byte more is 413", async () => {
    const site = await startSite();
    const body = JSON.stringify({ event: "news", to }).padEnd(256 * 1024);
    expect((await site.post(`${body} `)).status).toBe(413);
    expect((await site.post(new Blob([body, " "]).stream())).status).toBe(413);
    expect((await site.post(body)).status).toBe(200);
  });

  test("413 comes while the body is still streaming", async () => {
    const site = await startSite();
    const call = request(site.base, { method: "POST", headers: { authorization: "Bearer trigger-secret" } });
    call.on("error", () => {}).write(Buffer.alloc(300 * 1024));
    const [response] = await once(call, "response");
    call.destroy();
    expect(response.statusCode).toBe(413);
  });

  test("a wrong method is 405, and a wrong path 404", async () => {
    const site = await startSite();
    for (const [method, path, status, allow] of [
      ["GET", "", 405, "POST"],
      ["HEAD", "/tick", 405, "GET, POST"],
      ["GET", "/webhook", 405, "POST"],
      ["DELETE", "/unsubscribe", 405, "GET, HEAD, POST"],
      ["POST", "/tock", 404, null],
    ]) {
      const response = await fetch(site.base + path, { method });
      expect([response.status, response.headers.get("allow")]).toEqual([status, allow]);
    }
  });

  test("works under another base path", async () => {
    const { handler } = await startSite();
    const headers = { authorization: "Bearer cron-secret" };
    expect((await handler(new Request("https://example.com/v2/mail/tick", { headers }))).status).toBe(200);
  });

  test("a 500 tells the log why, and the caller nothing", async () => {
    const site = await startSite();
    vi.spyOn(site.store, "readPerson").mockRejectedValue(new Error("disk full, cron-secret"));
    const response = await site.post({ event: "news", to });
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("disk");
    expect(site.log).toEqual(["An email route failed: disk full, [CRON_SECRET]"]);
  });
});

describe("webhook", () => {
  test("a hard bounce, even replayed, stops all mail to the address", async () => {
    const site = await startSite();
    for (const _ of [1, 2])
      expect((await fetch(`${site.base}/webhook`, resendCall(bounce))).status).toBe(200);
    expect(await site.fire("news", "reset")).toEqual([]);
  });

  test("an open wakes a wait once, however often it comes", async () => {
    const site = await startSite();
    await site.fire("offer");
    const [{ id, body }] = site.mails;
    const data = { email_id: id, to: body.to, tags: { send_id: body.tags[0].value } };
    for (const _ of [1, 2]) await fetch(`${site.base}/webhook`, resendCall({ type: "email.opened", data }));
    expect(site.subjects()).toEqual(["offer", "thanks"]);
  });

  test("is closed for SMTP", async () => {
    const site = await startSite({ webhook: undefined });
    expect((await fetch(`${site.base}/webhook`, resendCall(bounce))).status).toBe(404);
  });
});

describe("in Express", () => {
  const keepRaw = (incoming, _response, raw) => Object.assign(incoming, { rawBody: raw });
  const parsed = { status: 500, code: "raw_body_missing", message: expect.stringContaining("before") };

  test.each([
    ["no parser", [], { status: 200 }],
    ["the app's parsers", [express.json(), express.urlencoded()], parsed],
    ["a raw parser", [express.raw({ type: "*/*" })], { status: 200 }],
    ["a parser that keeps rawBody", [express.json({ verify: keepRaw })], { status: 200 }],
  ])("behind %s", async (_, parsers, expected) => {
    const site = await startSite({
      wrap: (listener) => express().use("/api/automations", ...parsers, listener),
    });
    expect(await site.fire("news")).toEqual(["news"]);
    const body = new URLSearchParams({ "List-Unsubscribe": "One-Click" });
    expect((await fetch(site.link(), { method: "POST", body })).status).toBe(200);
    expect(await site.fire("news", "reset")).toEqual(["reset"]);
    expect(await errorOf(await fetch(`${site.base}/webhook`, resendCall(bounce)))).toMatchObject(expected);
  });
});
