import { describe, expect, test } from "vitest";
import { ADA, delay, flow, onStores, send, wait } from "../engine/harness.js";
import { deploy, ENGINES, SOON } from "./engines.js";

const PEOPLE = Array.from({ length: 12 }, (_, n) => `p${n}@example.com`);

onStores(["postgres"], ({ setUp }) => {
  describe.each(Object.keys(ENGINES))("%s", (name) => {
    async function deployed(automations) {
      const { world, app: observer } = await setUp(automations);
      const states = async () => (await observer.store.listRuns()).items.map(({ state }) => state);
      return { world, observer, states, ...(await deploy(name, world)) };
    }

    test("two workers send each mail once and never early, and a wait of 30 days goes on", async () => {
      const steps = [send("one"), delay("a", "0.4s"), send("two"), delay("b", "30d"), send("three")];
      // Ids that BullMQ would refuse for a job.
      const { world, observer, start, work } = await deployed(flow(steps, { id: "123" }));
      const workers = [await work(), await work()];
      const app = start();
      const runs = await Promise.all(PEOPLE.map((to) => app.go({}, to)));
      // More wake-ups than are needed do no harm.
      await Promise.all(runs.map(({ id }) => app.resumeAutomation(id)));
      for (const run of runs) await expect.poll(() => observer.outcomesOf(run), SOON).toContain("b waiting");
      await Promise.all(workers.map(({ stop }) => stop()));
      for (const to of PEOPLE) {
        const mails = world.mails.filter((mail) => mail.to === to);
        expect(mails.map(({ subject }) => subject)).toEqual(["one", "two"]);
        expect(mails[1].at - mails[0].at).toBeGreaterThanOrEqual(400);
      }
    });

    test("an event ends a wait early, and another ends a run", async () => {
      const steps = [wait("w", "paid", "7d", ["thanks"], ["nudge"]), send("thanks"), send("nudge")];
      const { world, states, start, work } = await deployed(flow(steps, { exitOn: ["left"] }));
      await work();
      const app = start();
      await Promise.all([app.go(), app.go({}, "bo@example.com")]);
      await expect.poll(states, SOON).toEqual(["waiting", "waiting"]);
      await app.trigger("left", { to: "bo@example.com" });
      await app.trigger("paid", { to: ADA });
      await expect.poll(async () => (await states()).sort(), SOON).toEqual(["completed", "exited"]);
      expect(world.mails.map(({ to, subject }) => [to, subject])).toEqual([[ADA, "thanks"]]);
    });

    test("a wait outlives the process that began it", async () => {
      const { world, states, start, work } = await deployed(flow([delay("d", "0.3s"), send("one")]));
      const app = start();
      await app.resumeAutomation((await app.go()).id);
      await app.close();
      await work();
      await expect.poll(states, SOON).toEqual(["completed"]);
      expect(world.subjects()).toEqual(["one"]);
    });

    test("a sweep takes up runs that waited under another strategy, and fires schedules", async () => {
      const { world, observer, work } = await deployed([
        flow([delay("d", "0.2s"), send("one")]),
        flow([send("news")], { id: "news", trigger: { type: "schedule", cron: "* * * * *", to: ADA } }),
      ]);
      await observer.go();
      await work({ sweeps: true });
      await expect.poll(() => [...new Set(world.subjects())].sort(), SOON).toEqual(["news", "one"]);
    });

    if (!ENGINES[name].startServer) return;

    test("with its server down, a trigger is recorded, a sweep sends the mail, and the worker stops", async () => {
      const { world, server, states, start, work } = await deployed(flow([delay("d", "0.1s"), send("one")]));
      await server.stop();
      expect(await start().go()).toMatchObject({ to: ADA });
      expect(world.logs).toEqual([expect.stringContaining("is left to a sweep")]);
      const worker = await work({ sweeps: true });
      await expect.poll(states, SOON).toEqual(["completed"]);
      await worker.stop();
      expect(world.subjects()).toEqual(["one"]);
    });

    test("a worker sweeps at least twice a minute", async () => {
      const { createDelay } = await import(`../../scaffolds/runtime/delays/${ENGINES[name].file}.ts`);
      const { server } = await deployed([]);
      expect(createDelay(server).sweepMs).toBeLessThanOrEqual(30_000);
    });
  });
});
