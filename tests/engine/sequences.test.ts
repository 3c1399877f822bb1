import { expect, test } from "vitest";
import { ADA, delay, flow, gate, onBothStores, START, send, wait, when } from "./harness.js";

const DRIP = [send("one"), delay("a", "2d"), send("two"), delay("b", "2d"), send("three")];

onBothStores(({ setUp }) => {
  test("two days bring the second of three mails, and not a moment sooner", async () => {
    const { world, app } = await setUp(flow(DRIP));
    const run = await app.go();
    expect(run).toMatchObject({ state: "waiting", resumeAt: new Date("2030-01-09T12:00:00Z") });
    world.pass("47.99h");
    await app.resumeAutomation(run.id);
    expect(world.subjects()).toEqual(["one"]);
    expect(await app.after("0.01h")).toEqual({ processed: 1, started: 0, more: false });
    expect(world.subjects()).toEqual(["one", "two"]);
  });

  test("a run that is 30 days overdue takes one step, then its next delay", async () => {
    const { world, app } = await setUp(flow(DRIP));
    await app.go();
    world.pass("32d");
    await world.start().tick();
    await app.after("47h");
    expect(world.subjects()).toEqual(["one", "two"]);
    await app.after("1h");
    expect(world.subjects()).toEqual(["one", "two", "three"]);
  });

  test("workers that wake one run at once send one mail", async () => {
    const { world, app } = await setUp(flow(DRIP));
    const run = await app.go();
    world.pass("2d");
    const apps = [app, world.start(), world.start()];
    await Promise.all(apps.flatMap((each) => [each.tick(), each.resumeAutomation(run.id)]));
    expect(world.subjects()).toEqual(["one", "two"]);
  });

  test("those who convert during the wait never get the last mail", async () => {
    const steps = [
      send("reminder"),
      delay("d", "2d"),
      when("c", "user.hasConverted", false, ["last"]),
      send("last", { subject: "last {{user.name}}" }),
    ];
    const loadData = ({ to }) => ({ user: { hasConverted: to === ADA } });
    const { world, app } = await setUp(flow(steps), { loadData });
    const ada = await app.go({ user: { name: "Ada", hasConverted: false } });
    await app.go({ user: { name: "Bo", hasConverted: false } }, "bo@example.com");
    await app.after("2d");
    await app.after("2d");
    expect(world.subjects()).toEqual(["reminder", "reminder", "last Bo"]);
    expect((await app.store.getRun(ada.id)).history.at(-1)).toMatchObject({
      outcome: "else",
      why: "user.hasConverted is true, not false",
    });
  });

  test("a run waits while loadData throws, and never decides on old data", async () => {
    let down = true;
    const loadData = () => (down ? Promise.reject(new Error("db down")) : { paid: true });
    const { world, app } = await setUp(
      flow([delay("d", "1h"), when("c", "paid", false, ["nudge"]), send("nudge")]),
      { loadData },
    );
    const run = await app.go({ paid: false });
    for (let hour = 0; hour < 3; hour++) await app.after("1h");
    expect(await app.resumeAutomation(run.id)).toMatchObject({
      state: "waiting",
      reason: "loadData failed: db down",
    });
    down = false;
    await app.after("1h");
    expect(await app.outcomesOf(run)).toEqual(["d waiting", "d put-off", "c else"]);
    expect(world.mails).toEqual([]);
  });

  test("a purchase ends only the run with its key", async () => {
    const steps = [delay("d", "1h"), send("cart", { subject: "cart {{cart.id}}" })];
    const { world, app } = await setUp(flow(steps, { exitOn: ["paid"], key: "cart.id" }));
    const first = await app.go({ cart: { id: 1 } });
    await app.go({ cart: { id: 2 } });
    world.pass("30m");
    const result = await app.trigger("paid", { to: "ADA@example.com", data: { cart: { id: "1" } } });
    expect(result).toEqual({ runs: [], woken: [], exited: [first.id] });
    await app.after("30m");
    expect(world.subjects()).toEqual(["cart 2"]);
  });

  test("an event that both exits and starts restarts the clock", async () => {
    const { world, app } = await setUp(flow([delay("d", "1h"), send("cart")], { exitOn: ["go"] }));
    await app.go();
    world.pass("50m");
    await app.go();
    await app.after("59m");
    expect(world.mails).toEqual([]);
    await app.after("1m");
    expect(world.subjects()).toEqual(["cart"]);
  });

  test("one trigger fired four times, two of them at once, makes one run", async () => {
    const { world, app } = await setUp(flow(DRIP));
    await Promise.all([app.go(), world.start().go({}, "Ada <ADA@Example.com>")]);
    await app.go();
    const rival = await app.executeAutomation("flow", { to: ADA });
    expect((await app.store.listRuns()).items.map(({ id }) => id)).toEqual([rival.id]);
    expect(world.subjects()).toEqual(["one"]);
  });

  test.each([
    [{ reentry: "never" }, 1],
    [{}, 2],
    [{ reentry: "always" }, 3],
    [{ kind: "transactional" }, 3],
  ])("with %o, two triggers during a run and one after it make %i", async (rules, count) => {
    const { world, app } = await setUp(flow([send("one"), delay("d", "1h")], rules));
    await Promise.all([app.go(), app.go()]);
    await app.after("1h");
    await app.after("31d");
    expect((await app.store.listRuns()).items).toEqual([]);
    await app.go();
    expect(world.mails).toHaveLength(count);
  });

  test("switching to reentry never counts the runs that came before", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    await app.go();
    expect(
      await world.start({ automations: [flow([send("one")], { reentry: "never" })] }).go(),
    ).toBeUndefined();
  });

  test("an idempotency key makes every later call do nothing", async () => {
    const { world, app } = await setUp(
      flow([send("one"), delay("d", "1h")], { reentry: "always", exitOn: ["go"] }),
    );
    const input = { to: ADA, idempotencyKey: "k" };
    await Promise.all([
      app.trigger("go", input),
      app.trigger("go", input),
      world.start().trigger("go", input),
    ]);
    expect(await app.trigger("go", input)).toEqual({ runs: [], woken: [], exited: [] });
    await app.trigger("go", { ...input, to: "bo@example.com" });
    expect(world.mails.map(({ to }) => to)).toEqual([ADA, "bo@example.com"]);
    expect((await app.store.listRuns({ state: "waiting" })).items).toHaveLength(2);
  });

  test("a run keeps its steps when the config's change", async () => {
    const { world, app } = await setUp(flow(DRIP));
    await app.go();
    const edited = world.start({ automations: [flow([send("new"), send("one"), delay("a", "1h")])] });
    await edited.after("47h");
    expect(world.subjects()).toEqual(["one"]);
    await edited.after("1h");
    expect(world.subjects()).toEqual(["one", "two"]);
  });

  const WAITING = [
    wait("w", "paid", "1d", ["thanks"], ["nudge"]),
    send("thanks", { subject: "thanks {{plan}}" }),
    send("nudge"),
  ];

  test("a wait goes on with the event's data at once, or without it at the timeout", async () => {
    const { world, app } = await setUp(flow(WAITING));
    const run = await app.go();
    await app.go({}, "bo@example.com");
    expect((await app.trigger("paid", { to: ADA, data: { plan: "pro" } })).woken).toEqual([run.id]);
    expect(world.subjects()).toEqual(["thanks pro"]);
    world.pass("25h");
    await app.trigger("paid", { to: "bo@example.com" });
    await app.tick();
    expect(world.subjects()).toEqual(["thanks pro", "nudge"]);
  });

  test("an event that comes while the step before the wait is under way is not lost", async () => {
    const { world, app } = await setUp(flow([send("one"), ...WAITING]));
    const other = world.start();
    world.answer = async ({ subject }) => {
      if (subject === "one") await other.trigger("paid", { to: ADA, data: { plan: "pro" } });
    };
    expect(await app.go()).toMatchObject({ state: "completed" });
    expect(world.subjects()).toEqual(["one", "thanks pro"]);
  });

  test("an event during an earlier delay neither cuts it short nor piles up", async () => {
    const { world, app } = await setUp(flow([delay("d", "1h"), ...WAITING]));
    const run = await app.go();
    for (const plan of ["a", "b", "c"]) await app.trigger("paid", { to: ADA, data: { plan } });
    await app.tick();
    expect(world.mails).toEqual([]);
    expect((await app.store.getRun(run.id)).run.inbox).toHaveLength(1);
    await app.after("1h");
    expect(world.subjects()).toEqual(["thanks a"]);
  });

  test("an exit while one mail is with the provider stops the next", async () => {
    const { world, app } = await setUp(flow([send("one"), send("two")], { exitOn: ["paid"] }));
    const [arrived, answered] = [gate(), gate()];
    world.answer = () => {
      arrived.open();
      return answered.opened;
    };
    const going = app.go();
    await arrived.opened;
    await world.start().trigger("paid", { to: ADA });
    answered.open();
    const run = await going;
    expect(run).toMatchObject({ state: "exited", reason: "paid came" });
    expect((await app.store.getRun(run.id)).sends).toMatchObject([{ stepId: "one", status: "sent" }]);
    expect(world.subjects()).toEqual(["one"]);
  });

  test("until waits for a time in the data, follows it when it moves, and names a bad field", async () => {
    const steps = [{ id: "d", type: "delay", until: "trial.endsAt", offset: "-3d" }, send("soon")];
    const { world, app } = await setUp(flow(steps), {
      loadData: () => ({ trial: { endsAt: new Date("2030-01-20") } }),
    });
    const run = await app.go({ trial: { endsAt: new Date("2030-01-12") } });
    expect(run.resumeAt).toEqual(new Date("2030-01-09"));
    await app.after("2d");
    expect((await app.resumeAutomation(run.id)).resumeAt).toEqual(new Date("2030-01-17"));
    expect(world.mails).toEqual([]);
    expect(await app.go({ trial: { endsAt: "2030-01-10" } }, "past@example.com")).toMatchObject({
      state: "completed",
    });
    expect(await app.go({}, "none@example.com")).toMatchObject({
      state: "failed",
      reason: expect.stringContaining("trial.endsAt is missing"),
    });
  });

  test("a marketing mail waits for the recipient's window, and a transactional one doesn't", async () => {
    const sendWindow = { from: "09:00", to: "17:00", timezone: "UTC", timezoneField: "tz" };
    const { world, app } = await setUp([
      flow([send("news")], { sendWindow }),
      flow([send("code")], { id: "t", kind: "transactional", sendWindow }),
    ]);
    const run = await app.go({ tz: "America/New_York" });
    expect(run.reason).toBe("outside the send window until 2030-01-07T14:00:00.000Z");
    expect(world.subjects()).toEqual(["code"]);
    await app.after("2h");
    expect(world.subjects()).toEqual(["code", "news"]);
  });

  test("the frequency cap holds across runs and workers", async () => {
    const automations = ["a", "b", "c", "d", "e"].map((id) => flow([send(id)], { id }));
    const receipt = flow([send("receipt")], { id: "receipt", kind: "transactional" });
    const { world, app } = await setUp(
      [...automations, receipt],
      {},
      { frequencyCap: { max: 2, per: "1d" } },
    );
    await Promise.all(
      [...automations, receipt].map(({ id }) => world.start().executeAutomation(id, { to: ADA })),
    );
    await app.after("23h");
    await app.after("1h");
    await app.after("1d");
    const days = world.mails
      .filter(({ subject }) => subject !== "receipt")
      .map(({ at }) => (at - START) / 86_400_000);
    expect(days).toEqual([0, 0, 1, 1, 2]);
    expect(world.subjects().indexOf("receipt")).toBeLessThan(3);
    expect(world.mails).toHaveLength(6);
  });

  test("odd text and keys stay data, and data past the limits is refused", async () => {
    const { world, app } = await setUp(
      flow([delay("d", "1h"), send("s", { subject: "{{name}}" })], { key: "id" }),
    );
    const name = `'); DROP TABLE email_runs; -- $1 ? "\\ 😀`;
    await app.go(JSON.parse(`{"id":"a\\u0000\\ud800","__proto__":{"x":1},"name":${JSON.stringify(name)}}`));
    await app.after("1h");
    expect(world.subjects()).toEqual([name]);
    const circle = {};
    circle.self = circle;
    const deep = JSON.parse(`${'{"a":'.repeat(33)}1${"}".repeat(33)}`);
    for (const data of [{ text: "x".repeat(262_144) }, deep, circle, { n: 1n }, [1]]) {
      await expect(app.go(data)).rejects.toMatchObject({ code: "invalid_data" });
    }
    await expect(app.go({}, "a@example.com, b@example.com")).rejects.toMatchObject({
      code: "invalid_address",
    });
    await expect(app.executeAutomation("flwo", { to: ADA })).rejects.toMatchObject({
      code: "unknown_automation",
    });
    expect((await app.store.listRuns()).items).toHaveLength(1);
  });
});
