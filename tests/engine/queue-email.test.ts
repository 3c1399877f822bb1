import { expect, test } from "vitest";
import { cancelRun, retryRun } from "../../core/host/runs/operate.js";
import { createQueueEmail } from "../../scaffolds/runtime/engine/queue-email.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { ADA, afterTest, flow, onBothStores, START, send, wait } from "./harness.js";
import { execute, storeAt } from "./parts.js";

const RESET = { to: ADA, template: "reset", props: { url: "https://example.com/r/hunter22" } };
const DOWN = { status: "retry", reason: "no connection", about: "provider", retryAfterMs: 60_000 };

async function holdsSecret({ url }): Promise<boolean> {
  const tables = ["email_runs", "email_history", "email_sends", "email_marks"];
  const rows = await Promise.all(tables.map((table) => execute(url, `SELECT * FROM ${table}`)));
  return JSON.stringify(rows).includes("hunter22");
}

onBothStores(({ setUp }) => {
  test("a sign-up's welcome and verification both outlast two minutes without SMTP, and a restart", async () => {
    const server = await startSmtpServer({
      fault: (stage) => (stage === "connect" ? { code: 421 } : undefined),
    });
    afterTest(server.close);
    const adapter = createAdapter(nodemailer, { env: server.env });
    const { world, app } = await setUp(flow([send("welcome")]), { adapter });
    const attachments = [
      { filename: "a.bin", content: new Uint8Array([0, 255, 7]) },
      { filename: "b.txt", content: "grüß" },
    ];
    await app.go();
    expect(await app.queueEmail({ ...RESET, attachments })).toMatchObject({ status: "queued" });
    for (let round = 0; round < 4; round++) await app.after("30s");
    await app.close();
    server.fault = undefined;
    await world.start({ adapter, limits: { concurrency: 1 } }).after("1m");
    expect(server.mails.map(({ subject }) => subject)).toEqual(["Reset your password", "welcome"]);
    expect(server.mails[0].parsed.attachments.map(({ content }) => content)).toEqual(
      attachments.map(({ content }) => Buffer.from(content)),
    );
    expect(await holdsSecret(world)).toBe(false);
  });

  test("one key is one mail, across processes and across queueEmail and sendEmail", async () => {
    const { world, app } = await setUp([]);
    const [a, b] = ["a", "b"].map((idempotencyKey) => ({ ...RESET, idempotencyKey }));
    const results = await Promise.all([app, app, world.start()].map((each) => each.queueEmail(a)));
    expect(new Set(results.map(({ id }) => id)).size).toBe(1);
    expect(await app.queueEmail(a)).toEqual({ id: results[0].id, status: "sent" });
    await app.sendEmail(a);
    await app.sendEmail(b);
    expect(await app.queueEmail(b)).toMatchObject({ status: "sent" });
    expect(world.mails).toHaveLength(2);
  });

  test.each([
    [{ status: "failed", reason: "no" }, "failed"],
    [{ status: "unknown", reason: "?" }, "unknown"],
    [{ status: "pause", cause: "quota", reason: "full" }, "queued"],
  ])("the answer %o is the status %s, and no error", async (answer, status) => {
    const { world, app } = await setUp([]);
    world.answer = () => answer;
    const queued = await app.queueEmail(RESET);
    expect(queued.status).toBe(status);
    world.answer = () => undefined;
    if (status !== "queued") await retryRun(app.store, queued.id, world.now);
    await app.after("1m");
    expect(world.mails).toHaveLength(1);
  });

  test("a key outlasts forget, and the call that it stops is logged", async () => {
    const { world, app } = await setUp([]);
    const mail = { ...RESET, idempotencyKey: "k" };
    await app.queueEmail(mail);
    await app.forget(ADA);
    expect((await app.queueEmail(mail)).status).toBe("cancelled");
    expect([world.mails.length, world.logs]).toEqual([1, [expect.stringContaining("its key was used")]]);
  });

  test("an unsubscribe doesn't stop it, and a bounce does", async () => {
    const { app } = await setUp([]);
    await app.suppress(ADA, { reason: "unsubscribed" });
    expect((await app.queueEmail(RESET)).status).toBe("sent");
    await app.suppress(ADA, { reason: "bounced" });
    expect((await app.queueEmail(RESET)).status).toBe("suppressed");
  });

  test("sendAt waits, can be cancelled, and works where the automations aren't loaded", async () => {
    const { world, app } = await setUp([]);
    const store = storeAt(world.url);
    afterTest(store.close);
    const queueEmail = createQueueEmail({ mailer: app.mailer, store, now: () => world.now });
    const later = { ...RESET, sendAt: new Date(START + 3_600_000), expiresIn: "10m" };
    const [kept, dropped] = [await queueEmail(later), await queueEmail(later)];
    await cancelRun(app.store, dropped.id, world.now);
    await app.after("59m");
    expect([kept.status, world.mails.length]).toEqual(["queued", 0]);
    await app.after("1m");
    expect([world.mails.length, await holdsSecret(world)]).toEqual([1, false]);
  });

  test("an expired mail is listed, erased and never sent", async () => {
    const { world, app } = await setUp([]);
    world.answer = () => DOWN;
    const { id } = await app.queueEmail({ ...RESET, expiresIn: "15m" });
    expect(await holdsSecret(world)).toBe(true);
    world.answer = () => undefined;
    await app.after("15m");
    expect((await app.store.listRuns({ state: "expired" })).items).toMatchObject([
      { id, reason: expect.stringContaining("no connection") },
    ]);
    await expect(retryRun(app.store, id, world.now)).rejects.toMatchObject({ code: "run_finished" });
    expect([world.mails.length, await holdsSecret(world)]).toEqual([0, false]);
  });

  test.each([
    [{ expiresIn: "15 minutes" }, "invalid_option"],
    [{ expiresIn: 900 }, "invalid_option"],
    [{ sendAt: "tomorrow" }, "invalid_option"],
    [{ sendAt: new Date(Number.NaN) }, "invalid_option"],
    [{ props: {} }, "missing_props"],
    [{ headers: { "X-A": "b\r\nBcc: c@example.com" } }, "invalid_message"],
    [{ attachments: [{ filename: "a", content: "a".repeat(5 * 2 ** 20 + 1) }] }, "attachments_too_large"],
  ])("a mistake is thrown, with nothing recorded (%#)", async (change, code) => {
    const { app } = await setUp([]);
    await expect(app.queueEmail({ ...RESET, ...change })).rejects.toMatchObject({ code });
    expect((await app.store.listRuns()).items).toEqual([]);
  });

  test("a run's data goes when it completes or exits, and stays while a retry could need it", async () => {
    const steps = [send("one", { template: "reset" }), wait("w", "done", "1d", [])];
    const { world, app } = await setUp(flow(steps, { exitOn: ["left"] }));
    await app.go(RESET.props);
    await app.trigger("done", { to: ADA, data: RESET.props });
    expect(await holdsSecret(world)).toBe(false);

    world.answer = () => DOWN;
    await app.go(RESET.props);
    await app.trigger("left", { to: ADA });
    expect(await holdsSecret(world)).toBe(false);

    world.answer = () => ({ status: "unknown", reason: "?" });
    await app.go(RESET.props);
    await app.after("1d");
    expect(await holdsSecret(world)).toBe(true);
    const { sendId } = world.attempts.at(-1);
    await app.recordDeliveryEvents([{ id: "1", type: "delivered", to: ADA, at: world.now, sendId }]);
    expect(await holdsSecret(world)).toBe(false);
  });

  test("a sendEmail that threw keeps its body only under a key, and only while the provider knows that key", async () => {
    const adapter = { name: "keys", limits: { concurrency: 1 }, idempotencyWindowMs: 86_400_000 };
    const { world, app } = await setUp([], { adapter: { ...adapter, send: async () => DOWN, close() {} } });
    await expect(app.sendEmail(RESET)).rejects.toMatchObject({ code: "send_retry" });
    expect(await holdsSecret(world)).toBe(false);
    await expect(app.sendEmail({ ...RESET, idempotencyKey: "k" })).rejects.toMatchObject({
      code: "send_retry",
    });
    expect(await holdsSecret(world)).toBe(true);
    await app.after("25h");
    expect(await holdsSecret(world)).toBe(false);
  });

  test("a queued mail that failed is erased once it has expired", async () => {
    const { world, app } = await setUp([]);
    world.answer = () => ({ status: "failed", reason: "no" });
    await app.queueEmail({ ...RESET, expiresIn: "15m" });
    await app.after("16m");
    expect(await holdsSecret(world)).toBe(false);
  });
});
