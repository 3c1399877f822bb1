import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { createDelay } from "../../scaffolds/runtime/delays/bullmq.js";
import { afterTest, delay, flow, gate, onStores, send } from "../engine/harness.js";
import { deploy, SOON } from "./engines.js";

const DELAYED = "bull:email-automations:delayed";

onStores(["sqlite"], ({ setUp }) => {
  /** Leaves one run in its wait, with a delayed job and no worker. */
  async function waiting() {
    const { world } = await setUp(flow([delay("d", "0.5s"), send("one")]));
    const deployed = await deploy("bullmq", world);
    const app = deployed.start();
    const run = await app.go();
    await deployed.server.command("FLUSHALL");
    await app.resumeAutomation(run.id);
    expect(await deployed.server.command("ZCARD", DELAYED)).toBe(1);
    return { world, app, ...deployed };
  }

  test("Redis is flushed during a wait", async () => {
    const { world, server, work } = await waiting();
    await server.command("FLUSHALL");
    await work({ sweeps: true });
    await expect.poll(world.subjects, SOON).toEqual(["one"]);
  });

  test("Redis restarts during a wait, and the same app and worker go on through it", async () => {
    const { world, app, server, work } = await waiting();
    await server.command("SAVE");
    await work();
    await server.kill();
    await server.start();
    await expect.poll(world.subjects, SOON).toEqual(["one"]);
    await app.go({}, "bo@example.com");
    await expect.poll(world.subjects, SOON).toEqual(["one", "one"]);
  });

  test("an app and a worker that start before Redis use it once it is there", async () => {
    const { world } = await setUp(flow([send("one")]));
    const { server, start, work } = await deploy("bullmq", world);
    await server.kill();
    const app = start();
    await work();
    await app.go();
    await server.start();
    await app.go({}, "bo@example.com");
    await expect.poll(() => world.mails.map(({ to }) => to), SOON).toEqual(["bo@example.com"]);
  });

  test("a Redis that answers nothing holds up no trigger, and no stop", async () => {
    const { world, app, server, work } = await waiting();
    const worker = await work({ sweeps: true });
    server.freeze();
    await app.go({}, "bo@example.com");
    expect(world.logs).toContainEqual(expect.stringContaining("took more than 1 s"));
    await expect.poll(world.subjects, SOON).toEqual(["one", "one"]);
    await worker.stop();
  });

  test("stopping waits for the send in flight, and leaves no job behind", async () => {
    const { world } = await setUp(flow([send("one")]));
    const { server, start, work } = await deploy("bullmq", world);
    const { open, opened } = gate();
    world.answer = () => opened;
    const worker = await work();
    const app = start();
    const run = await app.go();
    await expect.poll(() => world.attempts.length, SOON).toBe(1);
    const stopped = worker.stop();
    setTimeout(open, 100);
    await stopped;
    expect(await app.stateOf(run)).toBe("completed");
    expect(await server.command("KEYS", "bull:email-automations:[0-9]*")).toEqual([]);
  });

  test("a burst shares jobs, among wake-ups that are due together", async () => {
    const { server } = await waiting();
    const strategy = createDelay(server);
    afterTest(strategy.close);
    async function jobsFor(times) {
      await server.command("FLUSHALL");
      await Promise.all(times.map((at, n) => strategy.schedule({ runId: `${n}`, at }, { now: () => 0 })));
      const ids = await server.command("ZRANGE", DELAYED, 0, -1);
      const fields = ids.map((id) =>
        server.command("HMGET", `bull:email-automations:${id}`, "data", "delay"),
      );
      return (await Promise.all(fields)).map(([data, ms]) => ({ wakes: JSON.parse(data), ms: Number(ms) }));
    }
    expect(await jobsFor(Array(19).fill(60_000))).toHaveLength(19);
    expect(await jobsFor(Array(200).fill(60_000))).toHaveLength(20);
    const jobs = await jobsFor(Array.from({ length: 200 }, (_, n) => 60_000 + ((n * 37) % 200) * 40));
    const lateBy = jobs.flatMap(({ wakes, ms }) => wakes.map(({ at }) => ms - at));
    expect([lateBy.length, Math.min(...lateBy), Math.max(...lateBy)]).toEqual([200, 0, 80]);
  });

  test("a worker that stops inside a shared job leaves its other runs to a sweep", async () => {
    const { world } = await setUp(flow([send("one")]));
    const { server, start, work } = await deploy("bullmq", world);
    const app = start();
    const people = Array.from({ length: 100 }, (_, n) => `p${n}@example.com`);
    await Promise.all(people.map((to) => app.go({}, to)));
    expect(await server.command("LLEN", "bull:email-automations:wait")).toBe(10);
    const { open, opened } = gate();
    world.answer = () => opened;
    const worker = await work();
    await expect.poll(() => world.attempts.length, SOON).toBeGreaterThan(0);
    const stopped = worker.stop();
    open();
    await stopped;
    expect(world.mails.length).toBeLessThanOrEqual(10);
    await work({ sweeps: true });
    await expect.poll(() => world.mails.map(({ to }) => to).sort(), SOON).toEqual(people.sort());
  });

  test("a wake-up that throws leaves the others in its job to go on", async () => {
    const { server } = await waiting();
    await server.command("FLUSHALL");
    const strategy = createDelay(server);
    afterTest(strategy.close);
    await Promise.all(
      Array.from({ length: 100 }, (_, n) => strategy.schedule({ runId: `${n}`, at: 0 }, { now: () => 0 })),
    );
    const errors = [];
    const listener = strategy.listen({
      wake: () => Promise.reject(new Error("the store is down")),
      concurrency: () => 2,
      report: { error: (_, text) => errors.push(text), describe: String },
    });
    afterTest(listener.stop);
    await expect.poll(() => errors.length, SOON).toBe(100);
  });

  /** Fails unless the script's process ends by itself. */
  function runScript({ env }, lines) {
    const script = `
      const delay = (await import("./scaffolds/runtime/delays/bullmq.ts")).createDelay();
      const alive = setTimeout(() => {}, 60_000);
      ${lines}
      clearTimeout(alive);`;
    const args = ["--import", "tsx", "--input-type=module", "-e", script];
    return promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env }, timeout: 25_000 });
  }

  test("a script that adds a job ends by itself", async () => {
    const { server } = await waiting();
    await runScript(
      server,
      'await delay.schedule({ runId: "user:1", at: Date.now() + 60_000 }, { now: Date.now });',
    );
    expect(await server.command("ZCARD", DELAYED)).toBe(2);
  });

  test.each(["up", "down"])(
    "a worker that is stopped while Redis is %s leaves nothing running",
    async (state) => {
      const { server } = await waiting();
      if (state === "down") await server.kill();
      const { stderr } = await runScript(
        server,
        `const listener = await new Promise((resolve) => {
        const heard = async () => resolve(started);
        const started = delay.listen({ wake: heard, concurrency: () => 2, report: { error: heard, describe: String } });
      });
      await listener.stop();`,
      );
      expect(stderr).toBe("");
    },
  );

  test.each(["", "https://user:hunter2@redis.example"])(
    "REDIS_URL=%j stops a worker from starting",
    async (url) => {
      const { app } = await setUp(flow([send("one")]), { delay: createDelay({ env: { REDIS_URL: url } }) });
      const error = await app.startWorker().catch((thrown) => thrown);
      expect(error).toMatchObject({ code: "invalid_setting", message: expect.stringContaining("REDIS_URL") });
      expect(error.stack).not.toContain("hunter2");
    },
  );
});
