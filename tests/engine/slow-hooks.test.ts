import { expect, test } from "vitest";
import { createDelay as inline } from "../../scaffolds/runtime/delays/inline.js";
import { ADA, delay, flow, gate, never, onBothStores, people, SOON, send } from "./harness.js";
import { templates } from "./parts.js";

const LATER = flow([delay("d", "1h"), send("one")]);
const NOON = flow([send("news")], { id: "news", trigger: { type: "schedule", cron: "0 12 * * *" } });
const AN_HOUR = { loadDataMs: 3_600_000, audienceMs: 3_600_000 };
const WORKER = { delay: { ...inline(), sweepMs: 20 }, timeouts: AN_HOUR };
const runsOf = async (app, automationId) => (await app.store.listRuns({ automationId, limit: 5000 })).items;

onBothStores(({ setUp }) => {
  test("an audience that never answers holds up no mail and no shutdown", async () => {
    const asked = gate();
    const audience = () => never(asked.open());
    const { world, app } = await setUp([NOON, LATER], { ...WORKER, audience });
    await app.go();
    const worker = await app.startWorker();
    await asked.opened;
    world.pass("1h");
    await expect.poll(world.subjects, SOON).toEqual(["one"]);
    await worker.stop();
    await world.start({ audience: () => [ADA] }).tick();
    expect(world.subjects()).toEqual(["one", "news"]);
  });

  test.each([
    ["its call", never],
    ["a later recipient", () => ({ [Symbol.asyncIterator]: () => ({ next: never }) })],
  ])("an audience that hangs in %s is an error after its time limit", async (_, audience) => {
    const { world, app } = await setUp(NOON, { audience, timeouts: { audienceMs: 50 } });
    await app.tick({ budgetMs: 60_000 });
    expect(world.logs).toEqual([expect.stringContaining('"news" failed: it took more than 0.05 s')]);
  });

  test("a slow audience keeps its claim, so a second worker leaves it alone", async () => {
    const answered = gate();
    let calls = 0;
    async function audience() {
      calls += 1;
      await answered.opened;
      return people(250);
    }
    const options = { ...WORKER, audience, leaseMs: 150 };
    const { world, app } = await setUp(NOON, options);
    const claimedUntil = async () => JSON.parse((await app.store.getEntry("schedule:news")).value).busyUntil;
    await app.startWorker();
    await expect.poll(() => calls, SOON).toBe(1);
    for (let round = 0; round < 3; round++) {
      world.pass("0.1s");
      await expect.poll(claimedUntil, SOON).toBe(world.now + 150);
      await world.start(options).tick();
    }
    answered.open();
    await expect.poll(() => world.mails.length, SOON).toBe(250);
    expect(calls).toBe(1);
  });

  /** Ticks that each have time for one batch. */
  async function shortTicks(members, onTick = () => {}) {
    const { world, app } = await setUp(NOON, {
      audience: members,
      onEvent: ({ type }) => type === "run.started" && world.pass("0.05s"),
      limits: { concurrency: 50 },
    });
    const progress = [];
    for (let more = true; more; onTick(progress.length)) {
      const result = await app.tick({ budgetMs: 9_000 });
      progress.push([result.started, world.mails.length]);
      more = result.more;
    }
    return { world, app, progress };
  }

  test("each short tick gains ground in a long audience, and mail goes meanwhile", async () => {
    const { world, progress } = await shortTicks(() => people(500));
    expect(progress.slice(0, 3).map(([started]) => started)).toEqual([200, 200, 100]);
    expect(progress[0][1]).toBeGreaterThan(0);
    expect(world.mails).toHaveLength(500);
  });

  test("an audience with cursors is asked only for the rest", async () => {
    const asked = [];
    const { world } = await shortTicks(({ after }) => {
      asked.push(after);
      return people(500)
        .map((to, cursor) => ({ to, cursor }))
        .slice(Number(after ?? -1) + 1);
    });
    expect(asked.slice(0, 3)).toEqual([undefined, "199", "399"]);
    expect(world.mails).toHaveLength(500);
  });

  test("nobody is passed over when the list shifts between ticks", async () => {
    const list = people(450);
    const { app } = await shortTicks(
      () => list,
      (ticks) => ticks === 1 && list.splice(0, 30),
    );
    expect(await runsOf(app, "news")).toHaveLength(450);
  });

  const stuck = { ...templates, stuck: { required: [], module: { subject: "S", default: never } } };

  test.each([
    ["loadData", { loadData: ({ automationId }) => (automationId === "bad" ? never() : {}) }, "note"],
    ["a template", { registry: stuck }, "stuck"],
  ])("%s that hangs for one automation holds up no other, and no shutdown", async (_, options, template) => {
    const bad = flow([delay("d", "1m"), send("bad", { template })], { id: "bad" });
    const { world, app } = await setUp([bad, LATER], { ...WORKER, ...options, limits: { concurrency: 10 } });
    await Promise.all(people(50).map((to) => app.go({}, to)));
    world.pass("1h");
    const worker = await app.startWorker();
    await expect.poll(() => world.mails.length, SOON).toBe(50);
    await worker.stop();
    const left = await runsOf(app, "bad");
    expect(left.filter(({ leaseUntil, wakeAt }) => leaseUntil === 0 && wakeAt !== undefined)).toHaveLength(
      50,
    );
  });

  test("an onDelay that hangs gives way to the delay strategy", async () => {
    const wakes = [];
    const options = {
      onDelay: never,
      timeouts: { onDelayMs: 20 },
      delay: { schedule: (wake) => wakes.push(wake) },
    };
    const { app } = await setUp(LATER, options);
    expect([{ runId: (await app.go()).id }]).toMatchObject(wakes.map(({ runId }) => ({ runId })));
    expect(wakes).toHaveLength(1);
  });
});
