import { expect, test } from "vitest";
import { retryRun } from "../../core/host/runs/operate.js";
import { parseRunningConfig } from "../../scaffolds/runtime/config/parse.js";
import { sha256 } from "../../scaffolds/runtime/mail/hash.js";
import { ADA, delay, flow, gate, onBothStores, people, send, wait } from "./harness.js";
import { execute } from "./parts.js";

const CART = flow([delay("d", "1h"), send("reminder")], { exitOn: ["order"] });
const [UNICODE, ASCII] = ["bo@bücher.example", "bo@xn--bcher-kva.example"];

onBothStores(({ setUp }) => {
  test("a purchase that overlaps the cart's trigger ends the run, and one before it doesn't", async () => {
    const { world, app } = await setUp(CART);
    const both = (to, ...events) => Promise.all(events.map((event) => app.trigger(event, { to })));
    await Promise.all([...people(20).map((to) => both(to, "go", "order")), both(ADA, "order", "go")]);
    await app.after("1h");
    expect(world.mails.map(({ to }) => to)).toEqual([ADA]);
  });

  test("an event that exits and starts, from two processes that both read first, leaves one run", async () => {
    const { world, app } = await setUp({ ...CART, exitOn: ["go"], reentry: "always" });
    const [apps, bothRead] = [[app, world.start()], gate()];
    let reads = 0;
    for (const { store } of apps) {
      const { readPerson } = store;
      store.readPerson = async (...given) => {
        const found = await readPerson(...given);
        if (++reads === 2) bothRead.open();
        await bothRead.opened;
        return found;
      };
    }
    await Promise.all(apps.map((each) => each.go()));
    await app.after("1h");
    expect([reads, world.mails.length]).toEqual([3, 1]);
  });

  test("a failed run can't be retried once its exit event has come", async () => {
    const { world, app } = await setUp(CART);
    const [bought, other] = [await app.go(), await app.go({}, "bo@example.com")];
    world.answer = () => ({ status: "failed", reason: "no" });
    await app.after("1h");
    expect((await app.trigger("order", { to: ADA })).exited).toEqual([]);
    await expect(retryRun(app.store, bought.id, world.now)).rejects.toMatchObject({ code: "run_erased" });
    expect(await app.stateOf(bought)).toBe("failed");
    expect(await retryRun(app.store, other.id, world.now)).toMatchObject({ state: "waiting" });
  });

  test("events from a process whose clock is 90 s behind count", async () => {
    const { world, app } = await setUp([
      CART,
      flow([wait("w", "order", "1d", ["thanks"]), send("thanks")], { id: "b" }),
    ]);
    await app.go();
    const result = await world.start({ now: () => world.now - 90_000 }).trigger("order", { to: ADA });
    expect([result.exited.length, result.woken.length]).toEqual([1, 1]);
    await app.after("1h");
    expect(world.subjects()).toEqual(["thanks"]);
  });

  test("an event from a process whose clock is 90 s ahead ends a wait of one minute", async () => {
    const { world, app } = await setUp(flow([wait("w", "order", "1m", ["thanks"]), send("thanks")]));
    await app.go();
    await world.start({ now: () => world.now + 90_000 }).trigger("order", { to: ADA });
    expect(world.subjects()).toEqual(["thanks"]);
  });

  test("only the opening of our own mail ends a wait", async () => {
    const { world, app } = await setUp(
      flow([send("one"), wait("w", "email.opened", "1d", ["two"]), send("two")]),
    );
    await app.go();
    const opened = (id, more) => ({ id, type: "opened", to: ADA, at: world.now, ...more });
    await app.recordDeliveryEvents([opened("1"), opened("2", { messageId: "foreign" })]);
    expect(world.subjects()).toEqual(["one"]);
    await app.recordDeliveryEvents([opened("3", { messageId: "m1" })]);
    expect(world.subjects()).toEqual(["one", "two"]);
  });

  test("an event reads only the runs that it may concern, however many the person has", async () => {
    const { app } = await setUp({ ...CART, key: "cart" });
    const { readPerson } = app.store;
    let read = 0;
    app.store.readPerson = async (...given) => {
      const found = await readPerson(...given);
      read += found.runs.length;
      return found;
    };
    for (let cart = 0; cart < 30; cart++) await app.go({ cart });
    expect((await app.trigger("order", { to: ADA, data: { cart: 7 } })).exited).toHaveLength(1);
    expect(read).toBe(1);
    expect((await app.trigger("order", { to: ADA })).exited).toHaveLength(29);
  });

  test("an automation with a fault stops only itself, loudly, and its runs wait for the mend", async () => {
    const { world, app } = await setUp(CART);
    const [waiting, buyer] = [await app.go(), await app.go({}, "bo@example.com")];
    const automations = [{ ...CART, steps: [delay("d", "2 days")] }, flow([send("fine")], { id: "b" })];
    const broken = world.start({ automations, parse: parseRunningConfig });
    await broken.sendEmail({ to: ADA, template: "note" });
    await broken.go({}, "cy@example.com");
    await broken.trigger("order", { to: "bo@example.com" });
    await broken.after("2d");
    expect(world.subjects()).toEqual(["A note", "fine"]);
    expect(world.logs.join()).toMatch(/"flow".*automations\[0\]\.steps\[0\]\.duration/);
    await expect(broken.executeAutomation("flow", { to: ADA })).rejects.toMatchObject({
      code: "invalid_config",
    });
    expect(await Promise.all([waiting, buyer].map(app.stateOf))).toEqual(["paused", "exited"]);
    await world.start().tick();
    expect(world.mails.slice(2)).toMatchObject([{ subject: "reminder", to: ADA }]);
  });

  test("an international address is one mailbox in each spelling", async () => {
    const { world, app } = await setUp(CART);
    await Promise.all([UNICODE, ASCII, UNICODE.normalize("NFD")].map((to) => app.go({}, to)));
    expect((await app.store.listRuns()).items).toMatchObject([{ address: ASCII }]);
    await app.suppress(ASCII, { reason: "bounced" });
    await expect(app.sendEmail({ to: UNICODE, template: "note" })).rejects.toMatchObject({
      code: "send_suppressed",
    });
    await app.after("1h");
    expect(world.mails).toEqual([]);
  });

  test("runs and suppressions that were stored in the other spelling still count", async () => {
    const { world, app } = await setUp(CART);
    await app.go({}, UNICODE);
    await execute(world.url, `UPDATE email_runs SET address = '${UNICODE}'`);
    await execute(
      world.url,
      `INSERT INTO email_suppressions VALUES ('${sha256(UNICODE)}', '', 'bounced', NULL, 1)`,
    );
    const mail = { to: ASCII, template: "note" };
    await expect(app.sendEmail(mail)).rejects.toMatchObject({ code: "send_suppressed" });
    expect((await app.trigger("order", { to: ASCII })).exited).toHaveLength(1);
    await app.unsuppress(ASCII);
    await app.sendEmail(mail);
    await app.forget(ASCII);
    expect(await execute(world.url, "SELECT id FROM email_runs UNION SELECT id FROM email_sends")).toEqual(
      [],
    );
  });

  test("the hint of send_suppressed lifts the bounce, and leaves the unsubscribe and the complaint", async () => {
    const { app } = await setUp([]);
    for (const reason of ["unsubscribed", "complained", "bounced"]) await app.suppress(ADA, { reason });
    await app.suppress(ADA, { reason: "bounced", topic: "tips" });
    const { hint } = await app.sendEmail({ to: ADA, template: "note" }).catch((error) => error);
    expect(hint).toContain('unsuppress(address, { reason: "bounced" })');
    await app.unsuppress(ADA, { reason: "bounced" });
    expect((await app.store.suppressionsOf(ADA)).map(({ reason }) => reason).sort()).toEqual([
      "complained",
      "unsubscribed",
    ]);
  });
});
