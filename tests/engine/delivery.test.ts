import { expect, test } from "vitest";
import { cancelRun, retryRun } from "../../core/host/runs/operate.js";
import { pauseOf } from "../../scaffolds/runtime/mail/breaker.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { MAX_ATTEMPTS } from "../../scaffolds/runtime/mail/retries.js";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as resend } from "../../scaffolds/runtime/providers/resend.js";
import { resendError, startResendServer } from "../support/resend-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { ADA, afterTest, delay, flow, gate, onBothStores, send, when } from "./harness.js";
import { CONSENT, templates } from "./parts.js";

const TWO = flow([send("one"), send("two")]);

async function withServer(server, provider) {
  afterTest(server.close);
  return { server, adapter: createAdapter(provider, { env: server.env }) };
}
const smtp = async () => withServer(await startSmtpServer(), nodemailer);
const resendApi = async () => withServer(await startResendServer(), resend);
const subjects = (server) => server.mails.map(({ subject }) => subject);
const unknownRuns = async (app, now) =>
  (await app.store.listRuns({ state: "unknown", now })).items.map(({ id }) => id);

onBothStores(({ setUp }) => {
  test("a 550 fails the run with its reason, and a retry goes on from there", async () => {
    const { server, adapter } = await smtp();
    server.fault = (stage) =>
      stage === "to" && server.mails.length === 1 ? { code: 550, message: "No such user" } : undefined;
    const { world, app } = await setUp(TWO, { adapter });
    const run = await app.go();
    expect(run).toMatchObject({ state: "failed", reason: expect.stringContaining("No such user") });
    server.fault = undefined;
    await app.after("1d");
    expect(subjects(server)).toEqual(["one"]);
    await retryRun(app.store, run.id, world.now);
    await app.tick();
    expect(subjects(server)).toEqual(["one", "two"]);
    expect(await app.outcomesOf(run)).toEqual(["one sent", "two failed", "two repeat", "two sent"]);
  });

  test("an unknown send is listed, the run goes on, and only a person repeats it", async () => {
    const { server, adapter } = await smtp();
    server.fault = (stage) => (stage === "data" && server.mails.length === 0 ? "drop" : undefined);
    const { world, app } = await setUp(flow([send("one"), send("two"), delay("d", "2d"), send("three")]), {
      adapter,
    });
    const run = await app.go();
    await app.after("1d");
    expect(subjects(server)).toEqual(["one", "two"]);
    expect(await unknownRuns(app, world.now)).toEqual([run.id]);
    await retryRun(app.store, run.id, world.now);
    await retryRun(app.store, run.id, world.now);
    expect(await app.resumeAutomation(run.id)).toMatchObject({ state: "waiting", resumeAt: run.resumeAt });
    await app.after("1d");
    expect(subjects(server)).toEqual(["one", "two", "one", "three"]);
    expect(await unknownRuns(app, world.now)).toEqual([]);
    await expect(retryRun(app.store, run.id, world.now)).rejects.toMatchObject({ code: "nothing_to_retry" });
  });

  test("when Resend's reply is lost, the repeat has the same bytes, whatever has changed", async () => {
    const { server, adapter } = await resendApi();
    server.fault = () => (server.requests.length === 1 ? "drop" : undefined);
    const { world, app } = await setUp(flow([send("one")]), { adapter });
    const run = await app.go({ name: "Ada" });
    expect(await unknownRuns(app, world.now)).toEqual([run.id]);
    const env = { ...CONSENT, UNSUBSCRIBE_SECRET: "a-rotated-secret" };
    const registry = { note: templates.reset };
    await world.start({ adapter, env, registry, loadData: () => ({ name: "Bo" }) }).after("3h");
    expect(server.requests).toHaveLength(2);
    expect(server.requests[1].raw).toBe(server.requests[0].raw);
    expect(server.mails).toHaveLength(1);
    const { sends } = await app.store.getRun(run.id);
    expect(sends).toMatchObject([{ status: "sent", messageId: "mail-1" }]);
    expect(sends[0].message).toBeUndefined();
  });

  test.each(["its key has lapsed", "the provider has changed", "the repeat is refused"])(
    "a send stays unknown when %s",
    async (what) => {
      const { server, adapter } = await resendApi();
      server.fault = () => "drop";
      const { world, app } = await setUp(flow([send("one")]), { adapter });
      const run = await app.go();
      server.fault = what.includes("refused") ? () => resendError(422, "validation_error", "No") : undefined;
      await (what.includes("provider") ? world.start() : app).after(what.includes("lapsed") ? "23.5h" : "1m");
      expect([server.requests.length, world.attempts.length]).toEqual([what.includes("refused") ? 2 : 1, 0]);
      expect(await app.stateOf(run)).toBe("completed");
      expect(await unknownRuns(app, world.now)).toEqual([run.id]);
    },
  );

  test("retries honour the provider's wait, keep their bytes, and end", async () => {
    let loads = 0;
    const { world, app } = await setUp(TWO, { loadData: () => ({ name: `Ada ${++loads}` }) });
    world.answer = () => ({ status: "retry", reason: "slow down", retryAfterMs: 90_000 });
    const run = await app.go();
    await app.after("90s");
    expect(world.attempts).toHaveLength(1);
    for (let round = 0; round < MAX_ATTEMPTS + 2; round++) await app.after("2h");
    expect(world.attempts).toHaveLength(MAX_ATTEMPTS);
    expect(new Set(world.attempts.map((message) => JSON.stringify(message))).size).toBe(1);
    expect(await app.resumeAutomation(run.id)).toMatchObject({
      state: "failed",
      reason: "gave up after 17 attempts: slow down",
    });
  });

  test("a pause stops every process, fails nobody, shows its cause and ends by itself", async () => {
    const { world, app } = await setUp(flow([send("one")]), { limits: { concurrency: 1 } });
    world.answer = () => ({ status: "pause", cause: "quota", reason: "daily limit" });
    const first = await app.go();
    const other = world.start();
    await Promise.all(Array.from({ length: 9 }, (_, n) => other.go({}, `p${n}@example.com`)));
    const cause = "sending is paused (quota): daily limit";
    expect(await app.after("30s")).toEqual({ processed: 0, started: 0, more: false, paused: cause });
    expect(world.attempts).toHaveLength(1);
    for (let minute = 0; minute < 30; minute++) await app.after("1m");
    expect(world.attempts).toHaveLength(31);
    expect((await app.store.listRuns({ state: "paused" })).items).toHaveLength(10);
    expect(await pauseOf(app.store, world.now)).toMatchObject({ cause });
    world.answer = () => undefined;
    await app.after("1m");
    expect(new Set(world.mails.map(({ to }) => to)).size).toBe(10);
    expect(await app.outcomesOf(first)).toEqual(["one paused", "one sent"]);
  });

  test("a slow worker that lost its lease can't send", async () => {
    const steps = [
      delay("d", "1h"),
      when("c", "paid", true, ["thanks"], ["nudge"]),
      send("thanks"),
      send("nudge"),
    ];
    const { world, app } = await setUp(flow(steps), { loadData: () => ({ paid: true }) });
    const run = await app.go();
    const [entered, released] = [gate(), gate()];
    const slow = world.start({
      async loadData() {
        entered.open();
        await released.opened;
      },
    });
    const ticking = slow.after("1h");
    await entered.opened;
    expect((await app.after("29s")).processed).toBe(0);
    await app.after("1s");
    released.open();
    await ticking;
    expect(world.subjects()).toEqual(["thanks"]);
    expect(await app.outcomesOf(run)).toEqual(["d waiting", "c then", "thanks sent"]);
  });

  test.each([
    ["cancelled", (app, run, now) => cancelRun(app.store, run.id, now), "cancelled"],
    ["unsubscribed", (app) => app.suppress("bo@example.com"), "completed"],
  ])("a mail that waits its turn doesn't go once %s", async (_, stop, state) => {
    const [arrived, answered, rendered] = [gate(), gate(), gate()];
    const note = { required: [], module: { default: ({ last }) => (last ? rendered.open() : "Hi") } };
    const { world, app } = await setUp(flow([send("one")]), {
      limits: { concurrency: 1 },
      registry: { note },
    });
    world.answer = () => {
      arrived.open();
      return answered.opened;
    };
    const first = app.go();
    await arrived.opened;
    const second = app.go({ last: true }, "bo@example.com");
    await rendered.opened;
    await stop(app, (await app.store.readPerson("bo@example.com")).runs[0], world.now);
    answered.open();
    await first;
    expect(await second).toMatchObject({ state });
    expect(world.attempts.map(({ to }) => to)).toEqual([ADA]);
  });

  test("a lease is renewed while its send is under way", async () => {
    const { world, app } = await setUp(TWO, { leaseMs: 150 });
    const other = world.start();
    const stolen = [];
    world.answer = async () => {
      world.pass("1s");
      await expect
        .poll(async () => (await other.store.readPerson(ADA)).runs[0].leaseUntil, { timeout: 30_000 })
        .toBeGreaterThan(world.now);
      stolen.push((await other.tick()).processed);
    };
    expect(await app.go()).toMatchObject({ state: "completed" });
    expect(stolen).toEqual([0, 0]);
  });

  test("a late answer turns an unknown send into a sent one, and nothing goes twice", async () => {
    const { world, app } = await setUp(TWO);
    world.answer = async ({ subject }) => {
      if (subject === "one") await world.start().after("61s");
    };
    const run = await app.go();
    expect(world.subjects()).toEqual(["two", "one"]);
    expect(await unknownRuns(app, world.now)).toEqual([]);
    expect(run.state).toBe("completed");
  });

  test("a missing prop fails the run, and a missing template does after a day", async () => {
    const { world, app } = await setUp([
      flow([send("s", { template: "gone" })]),
      flow([send("s", { template: "reset" })], { id: "b" }),
    ]);
    const { runs } = await app.trigger("go", { to: ADA });
    expect(runs.map(({ reason }) => reason)).toEqual([
      expect.stringContaining("email-automater upgrade"),
      expect.stringContaining("needs url"),
    ]);
    expect(world.logs).toHaveLength(2);
    await app.after("23h");
    expect(await app.resumeAutomation(runs[0].id)).toMatchObject({ state: "paused" });
    await app.after("1h");
    expect(await Promise.all(runs.map(app.stateOf))).toEqual(["failed", "failed"]);
  });

  test("a retry is refused where it would mail someone who has moved on", async () => {
    const { world, app } = await setUp(flow([send("one"), delay("d", "1d")]));
    world.answer = () =>
      world.attempts.length === 1 ? { status: "failed", reason: "no" } : { status: "unknown", reason: "?" };
    const [failed, later] = [await app.go(), await app.go()];
    await expect(retryRun(app.store, failed.id, world.now)).rejects.toMatchObject({ code: "run_superseded" });
    expect(await cancelRun(app.store, later.id, world.now)).toMatchObject({ state: "cancelled" });
    await expect(retryRun(app.store, later.id, world.now)).rejects.toMatchObject({ code: "run_finished" });
    await expect(cancelRun(app.store, failed.id, world.now)).rejects.toMatchObject({ code: "run_finished" });
    await expect(cancelRun(app.store, "nope", world.now)).rejects.toMatchObject({ code: "unknown_run" });
    expect(await retryRun(app.store, failed.id, world.now)).toMatchObject({ state: "waiting" });
  });

  const MAIL = { to: ADA, template: "note", idempotencyKey: "k" };

  test("sendEmail sends once for a key, across processes", async () => {
    const { world, app } = await setUp([]);
    const attachments = [{ filename: "a.bin", content: new Uint8Array([1]) }];
    const results = await Promise.all(
      [app, app, world.start()].map((each) => each.sendEmail({ ...MAIL, attachments })),
    );
    expect(results).toEqual(Array(3).fill({ messageId: "m1" }));
    expect(world.mails).toMatchObject([{ attachments, headers: undefined }]);
    await app.sendEmail({ to: ADA, template: "note" });
    await app.sendEmail({ to: ADA, template: "note" });
    expect(world.mails).toHaveLength(3);
  });

  test.each([
    [{ status: "unknown" }, false],
    [{ status: "failed" }, false],
    [{ status: "retry", retryAfterMs: 60_000 }, true],
    [{ status: "pause", cause: "quota" }, true],
  ])("sendEmail throws %o; a second call sends: %s", async (outcome, sends) => {
    const { world, app } = await setUp([]);
    world.answer = () => ({ ...outcome, reason: "because" });
    const error = { code: `send_${outcome.status}`, message: expect.stringContaining("because") };
    await expect(app.sendEmail(MAIL)).rejects.toMatchObject(error);
    world.answer = () => undefined;
    if (sends) await app.sendEmail(MAIL);
    else await expect(app.sendEmail(MAIL)).rejects.toMatchObject(error);
    expect(world.mails).toHaveLength(Number(sends));
    expect((await app.store.listUnknownSends(world.now)).items).toHaveLength(
      Number(outcome.status === "unknown"),
    );
  });

  test("sendEmail repeats a lost Resend reply by itself", async () => {
    const { server, adapter } = await resendApi();
    server.fault = () => (server.requests.length === 1 ? "drop" : undefined);
    const { app } = await setUp([], { adapter });
    expect(await app.sendEmail(MAIL)).toEqual({ messageId: "mail-1" });
    expect([server.requests.length, server.mails.length]).toEqual([2, 1]);
  });
});
