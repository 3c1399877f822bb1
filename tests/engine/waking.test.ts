import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { createDelay as inline } from "../../scaffolds/runtime/delays/inline.js";
import { ADA, delay, flow, onBothStores, people, START, send } from "./harness.js";

const scheduled = (trigger, more = {}) =>
  flow([send("news")], { trigger: { type: "schedule", ...trigger }, ...more });
const soon = { timeout: 30_000 };

onBothStores(({ setUp, newDatabase }) => {
  test("a schedule fires once for each due time, however many processes tick", async () => {
    const { world, app } = await setUp(
      scheduled({ cron: "0 9 * * *", timezone: "Europe/Berlin", to: people(2) }),
    );
    const apps = [app, world.start(), world.start()];
    const started = async (duration) => {
      world.pass(duration);
      const results = await Promise.all(apps.map((each) => each.tick()));
      return results.reduce((sum, result) => sum + result.started, 0);
    };
    const counts = [];
    for (const duration of ["0s", "1199m", "1m", "1s", "1d", "30d", "1h"])
      counts.push(await started(duration));
    expect(counts).toEqual([0, 0, 2, 0, 2, 2, 0]);
    expect(world.mails).toHaveLength(6);
  });

  test.each([
    ["2030-03-30T12:00:00Z", "skipped"],
    ["2030-10-26T12:00:00Z", "repeated"],
  ])("02:30 in Berlin after %s comes once, though the hour is %s", async (from) => {
    const { world, app } = await setUp(scheduled({ cron: "30 2 * * *", timezone: "Europe/Berlin", to: ADA }));
    world.now = Date.parse(from);
    await app.tick();
    world.pass("11h");
    for (let quarter = 0; quarter < 20; quarter++) await app.after("15m");
    expect(world.mails).toHaveLength(1);
  });

  test("an audience that breaks off is taken up again, and nobody is enrolled twice", async () => {
    let calls = 0;
    async function* audience() {
      calls += 1;
      yield* people(210).map((to) => ({ to, data: { name: "Ada" } }));
      if (calls === 1) throw new Error("connection lost");
      yield* ["not an address", ADA, ADA];
    }
    const { world, app } = await setUp(scheduled({ cron: "0 12 * * *" }), { audience });
    await app.tick();
    await app.after("1m");
    await app.after("1m");
    expect(world.mails.map(({ to }) => to).sort()).toEqual([...people(210), ADA].sort());
    expect(calls).toBe(2);
    expect(world.logs).toEqual([
      expect.stringContaining("connection lost"),
      expect.stringContaining("not an address"),
    ]);
  });

  test("a schedule that is switched on again owes nothing", async () => {
    const trigger = { cron: "0 12 * * *", to: ADA };
    const { world, app } = await setUp(scheduled(trigger, { enabled: false }));
    await app.tick();
    await world.start({ automations: [scheduled(trigger)] }).after("1h");
    expect(world.mails).toEqual([]);
  });

  test("a tick stops at its budget, says that work remains, and keeps to the concurrency", async () => {
    const { world, app } = await setUp(flow([delay("d", "1h"), send("one")]), { limits: { concurrency: 2 } });
    await Promise.all(people(20).map((to) => app.go({}, to)));
    let most = 0;
    world.answer = async () => {
      most = Math.max(most, world.attempts.length - world.mails.length);
      await new Promise(setImmediate);
      world.pass("1s");
    };
    const first = await app.after("1h");
    expect(first.more).toBe(true);
    expect([7, 8]).toContain(first.processed);
    expect(await app.tick({ budgetMs: 60_000 })).toEqual({
      processed: 20 - first.processed,
      started: 0,
      more: false,
    });
    expect(most).toBe(2);
  });

  test("onDelay takes the wake-up over from the strategy", async () => {
    const [told, scheduledWakes] = [[], []];
    const { world, app } = await setUp(flow([delay("d", "2d"), send("one")]), {
      delay: { schedule: (wake) => scheduledWakes.push(wake) },
    });
    const run = await app.executeAutomation("flow", { to: ADA }, { onDelay: (wake) => told.push(wake) });
    expect(told).toEqual([{ runId: run.id, stepId: "d", resumeAt: new Date("2030-01-09T12:00:00Z") }]);
    expect(scheduledWakes).toEqual([]);
    world.pass("2d");
    expect(await app.resumeAutomation(run.id)).toMatchObject({ state: "completed" });
    expect(await app.resumeAutomation("nope")).toBeUndefined();
  });

  test("a queue takes the steps, may wake a run early, and loses no mail when it is down", async () => {
    const jobs = [];
    let down = false;
    const queue = { takesSteps: true, schedule: (wake) => (down ? new Promise(() => {}) : jobs.push(wake)) };
    const { world, app } = await setUp(flow([send("one"), delay("d", "1h"), send("two")]), { delay: queue });
    const run = await app.go();
    expect(world.mails).toEqual([]);
    await app.resumeAutomation(run.id);
    await app.resumeAutomation(run.id);
    expect(jobs.map(({ at }) => at - START)).toEqual([0, 3_600_000, 3_600_000]);
    down = true;
    await app.go({}, "bo@example.com");
    down = false;
    await app.tick();
    expect(world.subjects()).toEqual(["one", "one"]);
  });

  test("inline timers wake a run, and leave one of 30 days waiting", async () => {
    const steps = [
      delay("a", "0.2s"),
      send("one"),
      delay("b", "0.05s"),
      send("two"),
      delay("c", "30d"),
      send("three"),
    ];
    const { world, app } = await setUp(flow(steps), { delay: inline(), now: Date.now });
    const run = await app.go();
    await expect.poll(() => app.outcomesOf(run), soon).toContain("c waiting");
    await app.close();
    expect(world.subjects()).toEqual(["one", "two"]);
  });

  test("after a restart, a worker picks the waiting runs up until it is stopped", async () => {
    const { world, app } = await setUp(flow([delay("d", "30d"), send("one")]), { delay: inline() });
    await app.go();
    await app.close();
    const worker = await world.start({ delay: { ...inline(), sweepMs: 20 } }).startWorker();
    world.pass("30d");
    await expect.poll(world.subjects, soon).toEqual(["one"]);
    await worker.stop();
  });

  test("a script that triggers a run with a long delay ends by itself", async () => {
    const env = { ...process.env, EMAIL_DATABASE_URL: await newDatabase() };
    const script = ["--import", "tsx", "tests/engine/app-process.ts", "trigger"];
    const { stdout } = await promisify(execFile)(process.execPath, script, { env, timeout: 120_000 });
    expect(stdout.trim()).toBe("waiting");
  });
});
