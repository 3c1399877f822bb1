import { expect, test } from "vitest";
import { retryRun } from "../../core/host/runs/operate.js";
import { ADA, flow, onBothStores, send } from "./harness.js";

const BUSY = { status: "retry", about: "recipient", reason: "the mailbox is full" };

onBothStores(({ setUp }) => {
  test("a mail that is skipped after a failed attempt loses its body", async () => {
    const { world, app } = await setUp(flow([send("a")]));
    world.answer = () => BUSY;
    const run = await app.go({ name: "s3cret" });
    await app.suppress(ADA);
    await app.after("1m");

    expect(await app.outcomesOf(run)).toEqual(["a retry", "a skipped"]);
    expect(JSON.stringify(await app.store.getRun(run.id))).not.toContain("s3cret");
  });

  test("a second copy of a paused run's wake-up ends there", async () => {
    const wakes = [];
    const { world, app } = await setUp(flow([send("a")]), {
      delay: { schedule: (wake) => wakes.push(wake) },
    });
    world.answer = () => ({ status: "pause", cause: "quota", reason: "full" });
    await app.go();
    world.pass("1m");
    const [wake] = wakes.splice(0);
    await app.wake(wake);
    await app.wake(wake);

    expect(wakes).toHaveLength(1);
  });

  test("a stalled attempt's answer keeps no body once its repeat was stopped by an opt-out", async () => {
    const { world, app } = await setUp(flow([send("a")]));
    const other = world.start();
    world.answer = async () => {
      world.pass("2m");
      await retryRun(other.store, (await other.store.readPerson(ADA)).runs[0].id, world.now);
      await other.suppress(ADA);
      await other.tick();
      return BUSY;
    };
    const run = await app.go({ name: "s3cret" });

    expect((await app.store.getRun(run.id)).sends).toMatchObject([{ status: "unknown", message: undefined }]);
  });

  test("an answer that comes after an exit doesn't put the body back", async () => {
    const { world, app } = await setUp(flow([send("a")], { exitOn: ["stop"] }));
    world.answer = () => app.trigger("stop", { to: ADA }).then(() => BUSY);
    const run = await app.go({ name: "s3cret" });

    expect(run.state).toBe("exited");
    expect(JSON.stringify(await app.store.getRun(run.id))).not.toContain("s3cret");
  });

  test("a late answer that clears a completed run's last doubt erases its data", async () => {
    const { world, app } = await setUp(flow([send("a")]));
    const other = world.start();
    world.answer = async () => void (await other.after("2m"));
    const run = await app.go({ name: "s3cret" });

    expect(await app.outcomesOf(run)).toEqual(["a unknown"]);
    const stored = await app.store.getRun(run.id);
    expect(stored.sends).toMatchObject([{ status: "sent" }]);
    expect(JSON.stringify(stored)).not.toContain("s3cret");
  });

  test("a mail that expires while it takes the breaker's probe is not sent", async () => {
    const { world, app } = await setUp([]);
    world.answer = () => ({ status: "pause", cause: "quota", reason: "the quota is used up" });
    const { id } = await app.queueEmail({ to: ADA, template: "note", expiresIn: "130s" });
    world.answer = () => undefined;
    const { setEntry } = app.store;
    app.store.setEntry = (key, mark, expected) => {
      if (mark.value.includes("probedAt")) world.pass("15s");
      return setEntry(key, mark, expected);
    };
    await app.after("2m");
    await app.after("1m");

    expect(world.mails).toEqual([]);
    expect(await app.stateOf({ id })).toBe("expired");
  });
});
