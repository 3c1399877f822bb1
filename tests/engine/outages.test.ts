import { expect, test } from "vitest";
import { pauseOf } from "../../scaffolds/runtime/mail/breaker.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as sendgrid } from "../../scaffolds/runtime/providers/sendgrid.js";
import { sendgridError, startSendgridServer } from "../support/sendgrid-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { ADA, afterTest, delay, flow, gate, onBothStores, people, send } from "./harness.js";
import { templates } from "./parts.js";

const LATER = flow([delay("d", "1h"), send("one")]);
const DOWN = { status: "retry", reason: "503", about: "provider" };
const LONG = { budgetMs: 600_000 };
const count = async (app, state) => (await app.store.listRuns({ state, limit: 2000 })).items.length;
const enrol = (app, size) => Promise.all(people(size).map((to) => app.go({}, to)));

async function serve(server, provider) {
  afterTest(server.close);
  return { server, adapter: createAdapter(provider, { env: server.env }) };
}

onBothStores(({ setUp }) => {
  test("ten seconds of 502 leave in doubt about as many mails as were in flight", async () => {
    const { server, adapter } = await serve(await startSendgridServer(), sendgrid);
    const { world, app } = await setUp(LATER, { adapter, limits: { concurrency: 10 } });
    await enrol(app, 200);
    server.fault = () => sendgridError(502, "Bad gateway");
    world.pass("1h");
    for (let second = 0; second < 10; second++) await app.after("1s");
    server.fault = undefined;
    world.pass("1m");
    await app.tick(LONG);
    const unknown = await count(app, "unknown");
    // The streak, those in flight as it ended, and a probe every two seconds.
    expect(unknown).toBeLessThanOrEqual(5 + 10 + 5);
    expect(server.mails).toHaveLength(200 - unknown);
  });

  test.each([1, 30])("%i run(s) outlast five hours of 503", async (size) => {
    const { server, adapter } = await serve(await startSendgridServer(), sendgrid);
    const { app } = await setUp(flow([send("one")]), { adapter });
    server.fault = () => sendgridError(503, "Down");
    await enrol(app, size);
    for (let round = 0; round < 30; round++) await app.after("10m");
    expect(server.requests.length).toBeLessThanOrEqual(size + 30);
    server.fault = undefined;
    await app.after("10m");
    expect([server.mails.length, await count(app, "completed")]).toEqual([size, size]);
  });

  test("the streak is shared by processes, and of all of them one sends the probe", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    const apps = [app, world.start(), world.start()];
    world.answer = () => DOWN;
    for (const [n, to] of people(9).entries()) await apps[n % 3].go({}, to);
    expect(world.attempts).toHaveLength(5);
    const [probing, answered] = [gate(), gate()];
    world.answer = () => {
      probing.open();
      return answered.opened;
    };
    const probe = app.after("1m");
    await probing.opened;
    await Promise.all([apps[1].tick(), apps[2].go()]);
    expect(world.attempts).toHaveLength(6);
    answered.open();
    await probe;
    await app.after("5s");
    expect(world.mails).toHaveLength(10);
  });

  test("one recipient can't open the breaker, and fails while other mail goes", async () => {
    const { world, app } = await setUp(flow([send("one")], { reentry: "always" }));
    world.answer = ({ to }) => (to === ADA ? DOWN : undefined);
    for (let run = 0; run < 6; run++) await app.go();
    expect(await pauseOf(app.store, world.now)).toBeUndefined();
    for (const to of people(18)) {
      world.pass("1s");
      await app.go({}, to);
      await app.after("2h");
    }
    expect([world.mails.length, await count(app, "failed")]).toEqual([18, 6]);
  });

  test.each([
    "5.1.1 <ada@example.com>: host mx.example.com said: 554 Relay access denied",
    "5.7.1 Relay access denied",
  ])("SMTP's 550 %s for one recipient fails only that one", async (message) => {
    const { server, adapter } = await serve(await startSmtpServer(), nodemailer);
    const { world, app } = await setUp(flow([send("one")]), { adapter });
    server.fault = (stage, address) =>
      stage === "to" && address === ADA ? { code: 550, message } : undefined;
    const run = await app.go();
    world.pass("1s");
    await enrol(app, 3);
    expect(server.mails).toHaveLength(3);
    await app.after("1m");
    expect(await app.stateOf(run)).toBe("failed");
  });

  test("the same refusal for every recipient is a pause", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    world.answer = () => ({ status: "pause", cause: "credentials", reason: "relay denied", unproven: true });
    await enrol(app, 8);
    for (let hour = 0; hour < 20; hour++) expect((await app.after("1h")).paused).toContain("relay denied");
    world.answer = () => undefined;
    await app.after("1m");
    expect(world.mails).toHaveLength(8);
  });

  test("a keyed sendEmail goes when the provider is back, however often it was called before", async () => {
    const { world, app } = await setUp([]);
    const mail = { to: ADA, template: "note", idempotencyKey: "k" };
    world.answer = () => ({ status: "retry", reason: "later", retryAfterMs: 60_000 });
    for (let call = 0; call < 20; call++)
      await expect(app.sendEmail(mail)).rejects.toMatchObject({ code: "send_retry" });
    world.answer = () => undefined;
    await app.sendEmail(mail);
    expect(world.mails).toHaveLength(1);
  });

  const throwing = { note: { ...templates.note, module: { subject: "S", default: () => undefined.length } } };

  test("runs outlast a template that throws, and go on with the rollback", async () => {
    const { world, app } = await setUp(LATER, { registry: throwing });
    await enrol(app, 20);
    await app.after("1h");
    expect((await app.after("30s")).processed).toBe(0);
    expect(await count(app, "paused")).toBe(20);
    await world.start().tick();
    expect(world.mails).toHaveLength(20);
  });

  test("a run that the bad process holds after the good one has started goes a minute later", async () => {
    const { world, app } = await setUp(flow([send("one")]), { registry: throwing });
    const good = world.start();
    await good.tick();
    await app.go();
    await good.after("1m");
    expect(world.mails).toHaveLength(1);
  });

  test("a template that throws for a day fails its run, however often the app restarts", async () => {
    const { world, app } = await setUp(flow([send("one")]), { registry: throwing });
    const run = await app.go();
    await world.start({ registry: throwing }).after("23h");
    expect(await app.stateOf(run)).toBe("paused");
    await world.start({ registry: throwing }).after("1h");
    expect(await app.stateOf(run)).toBe("failed");
  });
});
