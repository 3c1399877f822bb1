import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import type { Wake } from "../engine/api.js";
import { batchCalls } from "../engine/batch-calls.js";
import type { DelayOptions, DelayStrategy, Listener, Waker } from "../engine/delay-strategy.js";
import type { Env } from "../mail/message.js";
import { withTimeout } from "../mail/timeout.js";
import { packWake, QUEUE_SWEEP_MS, readWake, setting } from "./support/wake-ups.js";

interface Producer {
  queue: Queue;
  connection: Redis;
}

interface Job {
  wakes: Wake[];
  delay: number;
}

const MAX_WAKES_PER_JOB = 10;
const SHARED_WITHIN_MS = 100;
const REDIS_TIMEOUT_MS = 5_000;
const STOP_TIMEOUT_MS = 2_000;
const RETRY_MS = 1_000;

const queueName = (env: Env): string => env.EMAIL_QUEUE_NAME || "email-automations";
const redisUrl = (env: Env): string =>
  setting(env, "REDIS_URL", /^rediss?:\/\//, "a Redis address, such as redis://localhost:6379");

/** Fails fast and never reconnects, so that no trigger waits for Redis and no script is kept alive by it. */
function openProducer(env: Env): Producer {
  const connection = new Redis(redisUrl(env), {
    retryStrategy: () => null,
    commandTimeout: REDIS_TIMEOUT_MS,
  });
  connection.on("connect", () => connection.stream.unref());
  const queue = new Queue(queueName(env), { connection });
  // The call that adds a job gets the same error, and reports it.
  queue.on("error", () => {});
  return { queue, connection };
}

function listen(env: Env, { wake, concurrency, report }: Waker): Listener {
  let stopping = false;
  const connection = new Redis(redisUrl(env), {
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => (stopping ? null : Math.min(tries * 100, RETRY_MS)),
  });
  async function work({ data }: { data: unknown }): Promise<void> {
    for (const packed of Array.isArray(data) ? data : [data]) {
      if (!stopping) await wake(readWake(packed)).catch(complain);
    }
  }
  const worker = new Worker(queueName(env), work, {
    connection,
    concurrency: concurrency(),
    runRetryDelay: RETRY_MS,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  function complain(error: unknown): void {
    if (!stopping) report.error("queue_failed", `BullMQ: ${report.describe(error)}`);
  }
  connection.on("error", complain);
  worker.on("error", complain).on("failed", (_job, error) => complain(error));

  return {
    async stop() {
      stopping = true;
      // A graceful close waits for ever on a Redis that is down. A job that isn't marked done comes again, harmlessly.
      const force = connection.status !== "ready";
      await withTimeout(STOP_TIMEOUT_MS, "closing", () => worker.close(force)).catch(() => {});
      connection.disconnect();
    },
  };
}

/**
 * A job costs about as much as a step, so in a burst the wake-ups that are due together share one. A job's runs
 * go one after another, so a burst stays at least ten jobs, and a small one is left as it is.
 */
function merged(burst: Job[]): Job[] {
  const size = Math.min(Math.floor(burst.length / 10), MAX_WAKES_PER_JOB);
  const jobs: Job[] = [];
  for (const { wakes, delay } of [...burst].sort((a, b) => b.delay - a.delay)) {
    const last = jobs[jobs.length - 1];
    if (last && last.wakes.length < size && last.delay - delay <= SHARED_WITHIN_MS) last.wakes.push(...wakes);
    else jobs.push({ wakes: [...wakes], delay });
  }
  return jobs;
}

/**
 * Wake-ups are delayed jobs. Jobs have no ids of ours: BullMQ would drop in silence one that is added again
 * from inside itself. If a job fails or is lost, the worker's sweep finds its run.
 */
export function createDelay({ env = process.env }: DelayOptions = {}): DelayStrategy {
  let producer: Producer | undefined;

  async function addAll(burst: Job[]): Promise<void> {
    if (!producer || producer.connection.status === "end") producer = openProducer(env);
    const { queue, connection } = producer;
    const jobs = merged(burst).map(({ wakes, delay }) => ({
      name: "wake",
      data: wakes.map(packWake),
      opts: { delay },
    }));
    try {
      await queue.addBulk(jobs);
    } catch (error) {
      // A queue whose first connection failed stays broken, so the next wake-up gets a new one.
      connection.disconnect();
      throw error;
    }
  }
  // A burst doesn't wait for the one before it, or they would pile up behind a Redis that hangs.
  const add = batchCalls(async (burst: Job[]) => {
    const adding = addAll(burst);
    return () => adding;
  });

  return {
    takesSteps: true,
    sweepMs: QUEUE_SWEEP_MS,
    schedule: (wake, { now }) => add({ wakes: [wake], delay: Math.max(wake.at - now(), 0) }),
    listen: (waker) => listen(env, waker),
    async close() {
      producer?.connection.disconnect();
      producer = undefined;
    },
  };
}
