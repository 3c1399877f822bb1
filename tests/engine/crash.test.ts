import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startResendServer } from "../support/resend-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { afterTest, delay, flow, onBothStores, send, when } from "./harness.js";

// CRASH_TEST=full runs it at full size.
const FULL = process.env.CRASH_TEST === "full";
const {
  runs: RUNS,
  kills: KILLS,
  workers: WORKERS,
} = FULL ? { runs: 2000, kills: 50, workers: 4 } : { runs: 150, kills: 6, workers: 2 };
const SEED = 20300107;
const AUTOMATION = flow([
  send("first"),
  delay("pause", "0.2s"),
  when("coin", "heads", true, ["heads"], ["tails"]),
  send("heads", { subject: "second" }),
  send("tails", { subject: "second" }),
]);

let folder: string;
beforeAll(async () => {
  // Bundled, because each of the many starts would otherwise compile it. Its packages resolve from here.
  mkdirSync("node_modules/.cache", { recursive: true });
  folder = mkdtempSync(resolve("node_modules/.cache/crash-"));
  const entryPoints = ["tests/engine/app-process.ts"];
  const external = ["libsql", "pg-native", "prettier"];
  await build({
    entryPoints,
    outfile: `${folder}/app.cjs`,
    bundle: true,
    platform: "node",
    external,
    logLevel: "error",
  });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

async function all(list) {
  const items = [];
  let cursor: string | undefined;
  do {
    const page = await list({ cursor, limit: 500 });
    items.push(...page.items);
    cursor = page.cursor;
  } while (cursor);
  return items;
}

onBothStores(({ setUp, kind }) => {
  test.each(["smtp", "resend"])(`${KILLS} SIGKILLs during ${RUNS} runs through %s`, async (mode) => {
    const server = await (mode === "smtp" ? startSmtpServer() : startResendServer());
    afterTest(server.close);
    const { world, app } = await setUp(AUTOMATION, {
      delay: { takesSteps: true, schedule() {} },
      now: Date.now,
    });
    const people = Array.from({ length: RUNS }, (_, n) => `p${n}@example.com`);
    await Promise.all(people.map((to) => app.go({}, to)));

    const env = {
      ...server.env,
      NODE_ENV: "production",
      EMAIL_DATABASE_URL: world.url,
      AUTOMATION: JSON.stringify(AUTOMATION),
    };
    let complaints = "";
    function startWorker() {
      const child = fork(`${folder}/app.cjs`, [mode], { env, execArgv: [], silent: true });
      child.stderr.on("data", (chunk) => {
        complaints += chunk;
      });
      return { child, exited: once(child, "exit") };
    }
    async function kill({ child, exited }) {
      child.kill("SIGKILL");
      expect((await exited)[1], complaints).toBe("SIGKILL");
    }
    const workers = Array.from({ length: WORKERS }, startWorker);
    afterTest(() => Promise.all(workers.map(kill)));

    // Kills are spread over the mails, not over time, so that they hit work on a machine of any speed.
    const draws = fc.sample(fc.noBias(fc.tuple(fc.nat(WORKERS - 1), fc.nat(20))), {
      seed: SEED,
      numRuns: KILLS,
    });
    for (const [index, [victim, lagMs]] of draws.entries()) {
      await server.waitForMails(Math.ceil(((index + 1) / KILLS) * RUNS * 1.6), 120_000);
      await sleep(lagMs);
      await kill(workers[victim]);
      workers[victim] = startWorker();
    }
    await expect
      .poll(() => app.store.nextWake(Number.MAX_SAFE_INTEGER), { timeout: 180_000, interval: 250 })
      .toBeUndefined();

    const arrived = server.mails.map(({ to, subject }) => `${to} ${subject}`);
    const unknown = await all((paging) => app.store.listUnknownSends(Date.now(), paging));
    const listed = new Set(
      unknown.map(({ address, stepId }) => `${address} ${stepId === "first" ? "first" : "second"}`),
    );
    const distinct = new Set(arrived);
    const missing = people
      .flatMap((to) => [`${to} first`, `${to} second`])
      .filter((mail) => !distinct.has(mail));
    const repeats = (server.requests?.length ?? arrived.length) - arrived.length;
    console.log(
      `${kind}, ${mode}: ${arrived.length} arrived, ${missing.length} did not, ${listed.size} listed as unknown, ${repeats} repeats dropped by key`,
    );

    expect(arrived.length).toBe(distinct.size);
    expect(missing.filter((mail) => !listed.has(mail))).toEqual([]);
    expect(await all((paging) => app.store.listRuns({ ...paging, state: "completed" }))).toHaveLength(RUNS);
    const unknownRuns = await all((paging) => app.store.listRuns({ ...paging, state: "unknown" }));
    expect(new Set(unknownRuns.map(({ id }) => id))).toEqual(new Set(unknown.map(({ runId }) => runId)));
    if (mode === "resend") expect([missing, unknown]).toEqual([[], []]);
    expect(complaints.split("\n").filter((line) => line && !line.includes("may not have gone"))).toEqual([]);
  });
});
