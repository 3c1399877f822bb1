import { Queue, Worker } from "bullmq";
import { Redis } from "ioredis";
import type { DelayOptions, DelayStrategy, Listener, Waker } from "../engine/delay-strategy.js";
import type { Env } from "../runtime/message.js";
import { within } from "../runtime/within.js";
import { packWake, readWake, SWEEP_MS, setting } from "./support/wake-ups.js";

interface Producer {
  queue: Queue;
  connection: Redis;
}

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
  const worker = new Worker(queueName(env), async ({ data }) => wake(readWake(data)), {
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
      // A gentle close waits for good on a Redis that is down. A job that isn't marked done comes again, harmlessly.
      const force = connection.status !== "ready";
      await within(STOP_TIMEOUT_MS, "closing", () => worker.close(force)).catch(() => {});
      connection.disconnect();
    },
  };
}

/**
 * Each wake-up is a delayed job. Jobs have no ids of ours: BullMQ would drop in silence one that is added again
 * from inside itself. A job that fails or is lost is made up for by the worker's sweep.
 */
export function createDelay({ env = process.env }: DelayOptions = {}): DelayStrategy {
  let producer: Producer | undefined;

  return {
    takesSteps: true,
    sweepMs: SWEEP_MS,
    async schedule(wake, { now }) {
      if (!producer || producer.connection.status === "end") producer = openProducer(env);
      const { queue, connection } = producer;
      try {
        await queue.add("wake", packWake(wake), { delay: Math.max(wake.at - now(), 0) });
      } catch (error) {
        // A queue whose first connection failed stays broken, so the next wake-up gets a new one.
        connection.disconnect();
        throw error;
      }
    },
    listen: (waker) => listen(env, waker),
    async close() {
      producer?.connection.disconnect();
      producer = undefined;
    },
  };
}
