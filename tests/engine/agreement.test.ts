import fc from "fast-check";
import { expect, test } from "vitest";
import { durationMs } from "../../scaffolds/runtime/config/duration.js";
import { mergeData } from "../../scaffolds/runtime/engine/run-data.js";
import { simulate } from "../../scaffolds/runtime/engine/simulate.js";
import { flow, onBothStores, send } from "./harness.js";

const HOUR = 3_600_000;
const hours = fc.integer({ min: 1, max: 30 }).map((count) => `${count}h`);
const facts = fc.record({ paid: fc.boolean(), seats: fc.nat(3) }, { requiredKeys: [] });
const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });

function stepsOf(depth: number) {
  const simple = [
    { weight: 4, arbitrary: fc.constant({ type: "send" }) },
    { weight: 3, arbitrary: fc.record({ type: fc.constant("delay"), duration: hours }) },
    {
      weight: 1,
      arbitrary: fc.record({
        type: fc.constant("delay"),
        until: fc.constant("endsAt"),
        offset: fc.constantFrom("-1d", "2h"),
      }),
    },
  ];
  const fork = (weight, fields) => ({
    weight,
    arbitrary: fc.record({ ...fields, arms: fc.tuple(stepsOf(depth - 1), stepsOf(depth - 1)) }),
  });
  const forks =
    depth === 0
      ? []
      : [
          fork(1, {
            type: fc.constant("condition"),
            field: fc.constant("paid"),
            operator: fc.constantFrom("equals", "notEquals", "exists"),
            value: fc.boolean(),
          }),
          fork(1, {
            type: fc.constant("condition"),
            field: fc.constant("seats"),
            operator: fc.constantFrom("gt", "lt"),
            value: fc.nat(3),
          }),
          fork(3, { type: fc.constant("wait"), event: fc.constantFrom("a", "b"), timeout: hours }),
          fork(1, { type: fc.constant("split") }),
        ];
  return fc.array(
    fc.oneof(...simple, ...forks),
    depth === 2 ? { minLength: 3, maxLength: 6 } : { maxLength: 3 },
  );
}

/** Gives a tree of steps ids, and lists it as a config does. */
function flatten(tree, list = []) {
  const ids = tree.map(({ arms, ...fields }) => {
    const id = `s${list.length}`;
    const step =
      fields.type === "send" ? send(id, { subject: `${id} {{paid}} {{seats}}.` }) : { id, ...fields };
    list.push(step);
    const [thenSteps, elseSteps] = arms?.map((arm) => flatten(arm, list).ids) ?? [];
    if (step.type === "split") step.branches = [thenSteps, elseSteps].map((steps) => ({ weight: 1, steps }));
    else if (arms) Object.assign(step, { thenSteps, elseSteps });
    return id;
  });
  return { ids, list };
}

const scenario = fc.record({
  tree: stepsOf(2),
  rules: fc.record({
    kind: fc.constantFrom("marketing", "marketing", "transactional"),
    sendWindow: maybe(
      fc.constantFrom(
        { days: ["mon", "thu"], from: "09:00", to: "17:00", timezone: "Europe/Berlin" },
        { from: "22:00", to: "03:00" },
      ),
    ),
  }),
  data: facts,
  endsInHours: fc.option(fc.nat(60), { freq: 8 }),
  // Steps take whole hours and each event has its own ten minutes, so a few late seconds change no order.
  events: fc
    .array(
      fc.record({
        hour: fc.nat(40),
        event: fc.constantFrom("a", "a", "b", "b", undefined, undefined, "quit"),
        data: facts,
      }),
      { maxLength: 5 },
    )
    .map((list) =>
      list.map(({ hour, ...event }, index) => ({ ...event, after: `${hour * 60 + 10 * (index + 1)}m` })),
    ),
  wakes: fc.array(
    fc.record({ lateMs: fc.nat(5000), early: fc.boolean(), twice: fc.boolean(), byTick: fc.boolean() }),
    { minLength: 7, maxLength: 7 },
  ),
});

onBothStores(({ setUp }) => {
  test("simulate and the engine agree, with wake-ups that come late, early and twice", async () => {
    const { world } = await setUp([], {}, { frequencyCap: { max: 2, per: "5h" } });
    const seen = new Set();
    let count = 0;

    async function check({ tree, rules, data: given, endsInHours, events, wakes }) {
      const to = `p${++count}@example.com`;
      const start = Math.ceil(world.now / HOUR) * HOUR;
      world.now = start;
      const data = { ...given, endsAt: endsInHours === null ? null : start + endsInHours * HOUR };
      let fresh = {};
      const app = world.start({
        automations: [flow(flatten(tree).list, { ...rules, exitOn: ["quit"] })],
        loadData: () => fresh,
      });
      const expected = simulate(app.config, "flow", { data, at: start, to, events });

      const { id } = await app.go(data, to);
      const coming = events
        .map((event) => ({ ...event, at: start + durationMs(event.after) }))
        .sort((a, b) => a.at - b.at);
      for (
        let turn = 0, live = (await app.store.readPerson(to)).runs;
        live[0];
        turn++, live = (await app.store.readPerson(to)).runs
      ) {
        const { lateMs, early, twice, byTick } = wakes[turn % wakes.length];
        const wake = () => (byTick ? app.tick() : app.resumeAutomation(id));
        if (coming[0]?.at < live[0].wakeAt) {
          const next = coming.shift();
          world.now = next.at;
          if (next.event) await app.trigger(next.event, { to, data: next.data });
          else fresh = mergeData(fresh, next.data);
          continue;
        }
        world.now = live[0].wakeAt - 1;
        if (early) await wake();
        world.now += 1 + lateMs;
        await Promise.all([wake(), twice && app.resumeAutomation(id)]);
      }

      const { run, history } = await app.store.getRun(id);
      await app.close();
      const roughly = (time) => Math.floor(time / 600_000);
      const steps = history
        .filter(({ outcome }) => outcome !== "put-off")
        .filter(({ stepId }, index, list) => list[index + 1]?.stepId !== stepId);
      expect(steps.map(({ stepId, outcome, at }) => [stepId, outcome, roughly(at)])).toEqual(
        expected.timeline.map(({ stepId, outcome, at }) => [stepId, outcome, roughly(Date.parse(at))]),
      );
      expect(world.mails.filter((mail) => mail.to === to).map(({ subject }) => subject)).toEqual(
        expected.timeline.flatMap(({ subject }) => subject ?? []),
      );
      expect(run.state).toBe(expected.outcome);
      seen.add(run.state);
      for (const { type, outcome, why } of history)
        seen.add(outcome === "put-off" ? why.slice(0, 7) : `${type} ${outcome}`);
    }

    await fc.assert(fc.asyncProperty(scenario, check), {
      seed: 3,
      numRuns: Number(process.env.AGREEMENT_RUNS ?? 60),
      endOnFailure: true,
    });
    const branches = ["wait then", "wait else", "condition then", "condition else", "split A", "split B"];
    expect([...seen]).toEqual(
      expect.arrayContaining(["completed", "exited", "failed", "the cap", "outside", ...branches]),
    );
  });
});
