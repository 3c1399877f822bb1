import { expect, test } from "vitest";
import { ADA, delay, flow, onBothStores, send } from "./harness.js";
import { CONSENT, templates } from "./parts.js";

const STEPS = [delay("d", "2d"), send("one")];

onBothStores(({ setUp }) => {
  test("switching off starts no run and pauses the live ones, which keep their time", async () => {
    const { world, app } = await setUp(flow(STEPS));
    const run = await app.go();
    const off = world.start({ automations: [flow(STEPS, { enabled: false })] });
    expect(await off.go({}, "bo@example.com")).toBeUndefined();
    expect(await off.executeAutomation("flow", { to: "bo@example.com" })).toBeUndefined();
    await off.after("1h");
    expect(await app.stateOf(run)).toBe("paused");
    const on = world.start();
    await on.after("1h");
    expect(await on.resumeAutomation(run.id)).toMatchObject({ state: "waiting", resumeAt: run.resumeAt });
    for (let day = 0; day < 3; day++) await off.after("2d");
    expect(world.mails).toEqual([]);
    await on.tick();
    expect(await app.outcomesOf(run)).toEqual(["d waiting", "d paused", "d paused", "one sent"]);
  });

  test("removing an automation cancels its runs at the next tick", async () => {
    const { world, app } = await setUp(flow(STEPS));
    const run = await app.go();
    world.pass("1m");
    await world.start({ automations: [] }).tick();
    expect(await app.resumeAutomation(run.id)).toMatchObject({
      state: "cancelled",
      reason: "the automation was removed",
    });
  });

  test("old processes in a rolling deploy leave a new automation's runs alone", async () => {
    const { world, app: old } = await setUp([]);
    const idle = world.start();
    await old.tick();
    world.pass("1m");
    const fresh = world.start({ automations: [flow([delay("d", "1m"), send("one")])] });
    const run = await fresh.go();
    await idle.after("1m");
    await old.resumeAutomation(run.id);
    await world.start().after("1m");
    expect(await fresh.stateOf(run)).toBe("paused");
    await fresh.tick();
    expect(world.subjects()).toEqual(["one"]);
  });

  test.each([
    ["lacks a template", {}],
    [
      "has only its placeholder",
      { note: { required: [], module: { ...templates.note.module, placeholder: true } } },
    ],
  ])("a process that %s leaves the run to one that has it", async (_, registry) => {
    const { world, app } = await setUp(flow(STEPS));
    const run = await app.go();
    await world.start({ registry, env: { ...CONSENT, NODE_ENV: "production" } }).after("2d");
    expect([await app.stateOf(run), world.mails]).toEqual(["paused", []]);
    await app.tick();
    expect(world.subjects()).toEqual(["one"]);
  });

  test("an old process still honours a new automation's exitOn", async () => {
    const { world, app: old } = await setUp([]);
    const run = await world.start({ automations: [flow(STEPS, { exitOn: ["paid"] })] }).go();
    expect((await old.trigger("paid", { to: ADA })).exited).toEqual([run.id]);
  });

  test("after a rollback, runs that nobody wants for a day are cancelled", async () => {
    const { world, app: old } = await setUp([]);
    await old.tick();
    world.pass("1m");
    const run = await world.start({ automations: [flow(STEPS)] }).go();
    const back = world.start();
    await back.after("1m");
    await back.after("23h");
    expect(await back.resumeAutomation(run.id)).toMatchObject({ state: "paused" });
    await back.after("1h");
    expect(await back.stateOf(run)).toBe("cancelled");
  });
});
