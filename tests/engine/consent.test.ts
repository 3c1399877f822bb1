import { expect, test } from "vitest";
import { verifyToken } from "../../scaffolds/runtime/consent/token.js";
import { ADA, delay, flow, onBothStores, START, send, wait } from "./harness.js";
import { CONSENT } from "./parts.js";

const KINDS = [
  flow([delay("d", "1h"), send("tips")], { id: "tips", topic: "tips" }),
  flow([delay("d", "1h"), send("news")], { id: "news" }),
  flow([delay("d", "1h"), send("receipt")], { id: "receipt", kind: "transactional" }),
];
const RESET = { to: ADA, template: "reset", props: { url: "https://example.com/r" } };
const OPENING = flow([
  send("one"),
  delay("d", "1h"),
  send("two"),
  wait("w", "email.opened", "1d", ["yes"]),
  send("yes"),
]);

onBothStores(({ setUp }) => {
  test("marketing mail carries a signed link, and transactional mail doesn't", async () => {
    const { world, app } = await setUp(KINDS);
    await app.go({}, "Ada <ADA@example.com>");
    await app.after("1h");
    const mail = (name) => world.mails.find(({ subject }) => subject === name);
    const link = mail("tips").headers["List-Unsubscribe"].slice(1, -1);
    const token = new URL(link).searchParams.get("t");
    expect(verifyToken(token, [CONSENT.UNSUBSCRIBE_SECRET])).toEqual({
      address: ADA,
      topic: "tips",
      issuedAt: START,
    });
    expect(mail("tips").html).toContain(link);
    expect(mail("tips").headers["List-Unsubscribe-Post"]).toBe("List-Unsubscribe=One-Click");
    expect(mail("receipt").headers).toBeUndefined();
  });

  test.each([
    [{ reason: "unsubscribed", topic: "tips" }, ["news", "receipt"]],
    [{ reason: "unsubscribed" }, ["receipt"]],
    [{ reason: "complained" }, ["receipt"]],
    [{ reason: "bounced" }, []],
  ])("after %o during the wait, these go: %o", async (how, expected) => {
    const { world, app } = await setUp(KINDS);
    const run = await app.go();
    await app.suppress("ADA@Example.COM", how);
    await app.after("1h");
    expect(world.subjects().sort()).toEqual(expected);
    expect((await app.store.getRun(run.id)).history.at(-1)).toMatchObject({
      outcome: "skipped",
      why: `the address is suppressed (${how.reason})`,
    });
    const reset = await app.sendEmail(RESET).then(
      () => "sent",
      ({ code }) => code,
    );
    expect(reset).toBe(how.reason === "bounced" ? "send_suppressed" : "sent");
  });

  test("without the unsubscribe settings, production holds marketing mail until they are set", async () => {
    const { world, app } = await setUp(KINDS, { env: { NODE_ENV: "production" } });
    const run = await app.go();
    await app.after("1h");
    await app.after("3d");
    expect(world.subjects()).toEqual(["receipt"]);
    expect(await app.stateOf(run)).toBe("paused");
    expect(world.logs[0]).toMatch(/UNSUBSCRIBE_SECRET and UNSUBSCRIBE_BASE_URL.*held/);
    await world.start({ env: { NODE_ENV: "production", ...CONSENT } }).tick();
    expect(world.subjects().sort()).toEqual(["news", "receipt", "tips"]);
  });

  test("outside production it is sent, with one warning", async () => {
    const { world, app } = await setUp(KINDS, { env: {} });
    await app.go();
    await app.after("1h");
    expect(world.mails).toHaveLength(3);
    expect(world.logs).toEqual([expect.stringContaining("UNSUBSCRIBE_SECRET")]);
  });

  test("only an open of the latest mail wakes a wait, in any order and any number of times", async () => {
    const { world, app } = await setUp(OPENING);
    await app.go();
    await app.after("1h");
    await app.sendEmail(RESET);
    const [one, two, reset] = world.mails;
    const opened = (id, mail) => ({ id, type: "opened", to: ADA, at: world.now, ...mail });
    await app.recordDeliveryEvents([
      opened("1", { sendId: one.sendId }),
      opened("2", { sendId: reset.sendId }),
    ]);
    expect(world.subjects()).not.toContain("yes");
    const events = [
      opened("3", { messageId: "m2" }),
      { ...opened("4", { sendId: two.sendId }), type: "delivered" },
    ];
    await app.recordDeliveryEvents([...events, ...events]);
    await app.recordDeliveryEvents(events);
    expect(world.subjects().filter((subject) => subject === "yes")).toHaveLength(1);
    expect((await app.store.countSteps("flow")).filter(({ stepId }) => stepId === "two")).toEqual(
      ["sent", "delivered", "opened"].map((outcome) => ({ stepId: "two", outcome, runs: 1 })),
    );
  });

  test("a delivery clears a send in doubt", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    world.answer = () => ({ status: "unknown", reason: "no answer" });
    await app.go();
    const event = { id: "1", type: "delivered", at: world.now, sendId: world.attempts[0].sendId };
    await app.recordDeliveryEvents([{ ...event, to: "copied@example.com" }]);
    expect((await app.store.listUnknownSends(world.now)).items).toHaveLength(1);
    await app.recordDeliveryEvents([{ ...event, to: ADA }]);
    expect((await app.store.listUnknownSends(world.now)).items).toEqual([]);
  });

  test("a bounce outlasts an undone unsubscribe, and its replay doesn't undo unsuppress", async () => {
    const { world, app } = await setUp([]);
    const bounce = [{ id: "1", type: "bounced", to: "ADA@example.com", at: world.now }];
    await app.recordDeliveryEvents(bounce);
    await app.suppress(ADA, { reason: "unsubscribed" });
    await app.unsuppress(ADA, { reason: "unsubscribed" });
    expect(await app.store.suppressionsOf(ADA)).toMatchObject([{ reason: "bounced" }]);
    await app.unsuppress(ADA);
    await app.recordDeliveryEvents(bounce);
    expect(await app.store.suppressionsOf(ADA)).toEqual([]);
  });

  test("no key or token reaches a log, an event or a history", async () => {
    const env = { ...CONSENT, RESEND_API_KEY: "re_dummy_key" };
    const leak = "re_dummy_key postgres://app:hunter22@db/app https://example.com/u?t=abc.def";
    const onDelay = () => Promise.reject(new Error(leak));
    const { world, app } = await setUp(OPENING, { env, onDelay, loadData: onDelay });
    const run = await app.go();
    await app.after("1h");
    await app.recordDeliveryEvents([
      { id: "1", type: "clicked", to: ADA, at: world.now, url: "https://example.com/abc.def" },
    ]);
    const told = JSON.stringify([world.logs, world.events, (await app.store.getRun(run.id)).history]);
    expect(told).toContain("loadData failed: [RESEND_API_KEY]");
    expect(told).not.toMatch(/re_dummy_key|hunter22|abc\.def|app\.example\.com/);
  });

  test("onEvent hears each step, and can't disturb a run", async () => {
    const heard = [];
    const onEvent = (event) => Promise.reject(new Error(`no ${heard.push(event.type) && "thanks"}`));
    const { world, app } = await setUp(flow([send("one")]), { onEvent });
    expect(await app.go()).toMatchObject({ state: "completed" });
    expect(heard).toEqual(["run.started", "step", "run.finished"]);
    expect(world.logs).toEqual(["[email] onEvent threw: no thanks"]);
  });
});
