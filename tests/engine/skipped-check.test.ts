import { expect, test, vi } from "vitest";
import { BREAKER_KEY } from "../../scaffolds/runtime/mail/breaker.js";
import { ADA, flow, onBothStores, people, send } from "./harness.js";

/** Puts a process where it is after a long series of ordinary mails. */
function skipChecks(app) {
  app.mailer.recent.emptyChecks = 1000;
  return vi.spyOn(app.store, "checkSend");
}

onBothStores(({ setUp }) => {
  test("after 200 reads that found nothing, first attempts go without one until a mail is refused", async () => {
    const { world, app } = await setUp(flow([send("news")]), { limits: { concurrency: 200 } });
    app.mailer.compose = async ({ to }) => ({ to, from: ADA, subject: "news", html: "", text: "" });
    const reads = vi.spyOn(app.store, "checkSend");
    await Promise.all(people(200).map((to) => app.go({}, to)));
    await app.go();
    expect([reads.mock.calls.length, world.mails.length]).toEqual([200, 201]);

    await app.suppress("bo@example.com");
    expect(await app.outcomesOf(await app.go({}, "bo@example.com"))).toEqual(["news skipped"]);
    await app.go({}, "cy@example.com");
    expect([reads.mock.calls.length, world.mails.length]).toEqual([202, 202]);
  });

  test("a mail that can't be rendered is skipped for a suppressed address, and fails for another", async () => {
    const { app } = await setUp(flow([send("link", { template: "reset" })]));
    await app.suppress(ADA);
    skipChecks(app);
    expect(await app.outcomesOf(await app.go())).toEqual(["link skipped"]);
    skipChecks(app);
    expect(await app.outcomesOf(await app.go({}, "bo@example.com"))).toEqual(["link failed"]);
  });

  test("a mail that was sent before its run could be saved isn't sent again", async () => {
    const { world, app } = await setUp(flow([send("news")]));
    vi.spyOn(app.store, "saveRun").mockRejectedValueOnce(new Error("down"));
    const run = await app.go();
    skipChecks(app);
    await app.after("1m");
    expect([await app.stateOf(run), world.attempts.length]).toEqual(["completed", 1]);
  });

  test("a breaker that another process opened pauses the mail", async () => {
    const { world, app } = await setUp(flow([send("news")]));
    world.answer = () => ({ status: "pause", cause: "quota", reason: "full" });
    await world.start().go({}, "bo@example.com");
    skipChecks(app);
    expect([(await app.go()).state, world.attempts.length]).toEqual(["paused", 1]);
  });

  test("a sent mail ends another process's streak of errors", async () => {
    const { world, app } = await setUp(flow([send("news")]));
    world.answer = ({ to }) =>
      to === ADA ? undefined : { status: "retry", reason: "503", about: "provider" };
    await world.start().go({}, "bo@example.com");
    expect(await app.store.getEntry(BREAKER_KEY)).toBeDefined();
    skipChecks(app);
    expect((await app.go()).state).toBe("completed");
    expect(await app.store.getEntry(BREAKER_KEY)).toBeUndefined();
  });

  test("a frequency cap is never skipped", async () => {
    const frequencyCap = { max: 1, per: "1d" };
    const { world, app } = await setUp(flow([send("one"), send("two")]), {}, { frequencyCap });
    skipChecks(app);
    await app.go();
    expect(world.subjects()).toEqual(["one"]);
  });
});
