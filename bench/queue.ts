import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { buildSync } from "esbuild";
import { Redis } from "ioredis";
import { packageRoot } from "../core/package-root.js";
import { runSql, startPostgres } from "../tests/support/postgres.js";
import { startRedis } from "../tests/support/redis.js";
import { elapsedMs, type Measure, median } from "./measure.js";
import { AT_ONCE, BARE_QUEUE, benchApp, DELAY_MS, type Order, type Report } from "./queue/app.js";

const ROUNDS = 5;
const STEPS = 15_000;
const RENDERED = 1_000;
const WORKERS = [1, 2, 3, 4];
const WORKER = join(packageRoot, "node_modules", ".cache", "bench-queue-worker.mjs");

type Ask = (order: Order) => Promise<Report>;

interface Round {
  perSecond: number;
  /** The workers' processor time for each job. */
  cpuMs: number;
}

function startWorker(env: Record<string, string>): { ask: Ask; end(): Promise<unknown> } {
  const child = fork(WORKER, {
    execArgv: [],
    env: { ...process.env, ...env, NODE_ENV: "production" },
  });
  const exited = once(child, "exit");
  const died = exited.then(() => Promise.reject(new Error("A worker ended.")));
  const ready = once(child, "message");
  died.catch(() => {});
  return {
    async ask(order) {
      await Promise.race([ready, died]);
      child.send(order);
      return (await Promise.race([once(child, "message"), died]))[0];
    },
    end() {
      child.kill();
      return exited;
    },
  };
}

/** From the workers' start until the queue is empty. Each job has to be done exactly once. */
async function drain(queue: Queue, workers: Ask[], order: Order, jobs: number): Promise<Round> {
  await Promise.all(workers.map((ask) => ask("stop")));
  const ms = await elapsedMs(async () => {
    await Promise.all(workers.map((ask) => ask(order)));
    while ((await queue.getJobCountByTypes("delayed", "waiting", "active")) > 0) await sleep(10);
  });
  const reports = await Promise.all(workers.map((ask) => ask("stop")));
  const total = (key: keyof Report): number => reports.reduce((sum, report) => sum + report[key], 0);
  if (total("done") !== jobs) throw new Error(`${total("done")} of ${jobs} jobs were done.`);
  return { perSecond: (jobs * 1000) / ms, cpuMs: total("cpuMs") / jobs };
}

async function usedMemory(redis: Redis): Promise<number> {
  return Number(/used_memory:(\d+)/.exec(await redis.info("memory"))?.[1]);
}

const rate = (rounds: Round[]): number => median(rounds.map(({ perSecond }) => perSecond));
const describe = (rounds: Round[]): string =>
  `${rate(rounds).toFixed(0)} a second (${median(rounds.map(({ cpuMs }) => cpuMs)).toFixed(2)} ms of a worker's CPU each)`;

async function measure(env: { REDIS_URL: string; EMAIL_DATABASE_URL: string }): Promise<Measure[]> {
  const connection = new Redis(env.REDIS_URL);
  const ours = new Queue("email-automations", { connection });
  const bare = new Queue(BARE_QUEUE, { connection, defaultJobOptions: { removeOnComplete: true } });
  const apps = { together: benchApp(env), apart: benchApp(env, { apart: true }) };
  const children = WORKERS.map(() => startWorker(env));
  const workers = children.map(({ ask }) => ask);
  let people = 0;
  const triggerRates: number[] = [];

  async function bareRound(): Promise<Round> {
    await bare.addBulk(Array.from({ length: STEPS }, () => ({ name: "nothing", data: {} })));
    return drain(bare, workers.slice(0, 1), "bare", STEPS);
  }

  /** Leaves runs in their delay. */
  async function enrol(runs: number, how: keyof typeof apps): Promise<void> {
    const last = people + runs;
    async function signUp(): Promise<void> {
      while (people < last)
        await apps[how].trigger("signup", { to: `p${++people}@example.com`, data: { name: "Ada" } });
    }
    const ms = await elapsedMs(() =>
      Promise.all(Array.from({ length: how === "apart" ? 50 : AT_ONCE }, signUp)),
    );
    if (how === "together") triggerRates.push((runs * 1000) / ms);
  }

  async function ourRound(
    order: Order,
    runs: number,
    workerCount: number,
    how: keyof typeof apps = "apart",
  ): Promise<Round> {
    await enrol(runs, how);
    await sleep(DELAY_MS);
    return drain(ours, workers.slice(0, workerCount), order, runs);
  }

  try {
    const [peer, fixed, alone]: [Round[], Round[], Round[]] = [[], [], []];
    for (let round = 0; round <= ROUNDS; round++) {
      const results = [
        await bareRound(),
        await ourRound("fixed", STEPS, 1, "together"),
        await ourRound("fixed", STEPS, 1),
      ] as const;
      // The first round only warms both sides.
      if (round === 0) continue;
      peer.push(results[0]);
      fixed.push(results[1]);
      alone.push(results[2]);
    }
    await ourRound("rendered", RENDERED * 2, WORKERS.length);
    const rendered: Round[] = [];
    for (const count of WORKERS)
      rendered.push(await ourRound("rendered", RENDERED * Math.min(count, 2), count));

    await runSql(env.EMAIL_DATABASE_URL, "VACUUM FULL");
    const [size] = await runSql(
      env.EMAIL_DATABASE_URL,
      "SELECT SUM(pg_total_relation_size(relid)) AS bytes FROM pg_stat_user_tables",
    );
    const finished = people;
    async function jobBytes(how: keyof typeof apps): Promise<number> {
      const before = await usedMemory(connection);
      await enrol(STEPS, how);
      return ((await usedMemory(connection)) - before) / STEPS;
    }

    return [
      {
        name: "delayed steps through BullMQ and Postgres, against bare BullMQ jobs",
        value: rate(fixed) / rate(peer),
        target: { atLeast: 0.3 },
        detail: `${describe(fixed)} against ${describe(peer)}; one worker, ${AT_ONCE} at once, median of ${ROUNDS} rounds`,
      },
      {
        name: "the same, where the runs were triggered apart and have a job each",
        value: rate(alone) / rate(peer),
        target: { atLeast: 0.3 },
        detail: describe(alone),
      },
      ...rendered.map((round, index) => ({
        name: `with real rendering, ${index + 1} worker(s), against bare BullMQ jobs`,
        value: round.perSecond / rate(peer),
        detail: describe([round]),
      })),
      {
        name: "triggers that record a run and begin its delay, against bare BullMQ jobs",
        value: median(triggerRates) / rate(peer),
        detail: `${median(triggerRates).toFixed(0)} a second from one process`,
      },
      {
        name: "Postgres, for a finished run of one delay and one mail",
        value: Number(size?.bytes) / finished,
        unit: " bytes",
        detail: `tables and indexes after VACUUM FULL, over ${finished} runs`,
      },
      {
        name: "Redis, for a waiting run",
        value: await jobBytes("apart"),
        unit: " bytes",
        detail: `over ${STEPS} runs with a job each; ${(await jobBytes("together")).toFixed(0)} where they were triggered together`,
      },
    ];
  } finally {
    await Promise.all([apps.together.close(), apps.apart.close(), ...children.map(({ end }) => end())]);
    connection.disconnect();
  }
}

export default async function queue(): Promise<Measure[]> {
  // Built, as a host's worker is: tsx wraps each closure that it compiles.
  const entryPoints = [join(packageRoot, "bench", "queue", "worker.ts")];
  buildSync({
    entryPoints,
    outfile: WORKER,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  const [redis, postgres] = [await startRedis(), await startPostgres({ durable: true })];
  try {
    return await measure({ REDIS_URL: redis.url, EMAIL_DATABASE_URL: await postgres.createDatabase() });
  } finally {
    await Promise.all([redis.stop(), postgres.stop()]);
  }
}
