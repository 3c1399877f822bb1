import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import {
  DeleteMessageBatchCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
  SQSClient,
  type SQSClientConfig,
} from "@aws-sdk/client-sqs";
import type { DelayOptions, DelayStrategy, Listener, Waker } from "../engine/delay-strategy.js";
import type { Env } from "../mail/message.js";
import { requireRemoteStore } from "./support/remote-store.js";
import { packWake, QUEUE_SWEEP_MS, readWake, setting } from "./support/wake-ups.js";

export interface SqsOptions extends DelayOptions {
  /** In place of AWS's standard chain. */
  aws?: SQSClientConfig;
}

const LONGEST_DELAY_SECONDS = 900;
const LARGEST_BATCH = 10;
const LONG_POLL_SECONDS = 20;
const VISIBILITY_SECONDS = 120;
const SQS_TIMEOUT_MS = 5_000;
const RETRY_MS = 1_000;

// A FIFO queue, whose name ends in .fifo, has no delay for each message.
const queueUrl = (env: Env): string =>
  setting(
    env,
    "EMAIL_SQS_QUEUE_URL",
    /^https?:\/\/.+\/[\w-]+$/,
    "the URL of a standard SQS queue, not a FIFO one",
  );

function listen(client: SQSClient, QueueUrl: string, { wake, concurrency, report }: Waker): Listener {
  const stopping = new AbortController();
  const { signal } = stopping;
  // Each poller listens to it.
  setMaxListeners(0, signal);
  const complain = (error: unknown): void => report.error("queue_failed", `SQS: ${report.describe(error)}`);

  /** A message that fails isn't deleted, so it comes again. */
  async function takeBatch(): Promise<void> {
    const receive = new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: Math.min(concurrency(), LARGEST_BATCH),
      WaitTimeSeconds: LONG_POLL_SECONDS,
      VisibilityTimeout: VISIBILITY_SECONDS,
    });
    const { Messages = [] } = await client.send(receive, { abortSignal: signal });
    const results = await Promise.allSettled(
      Messages.map(async ({ Body = "", ReceiptHandle }, index) => {
        await wake(readWake(JSON.parse(Body)));
        return { Id: String(index), ReceiptHandle };
      }),
    );
    for (const result of results) if (result.status === "rejected") complain(result.reason);
    const Entries = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
    if (Entries.length === 0) return;
    const abortSignal = AbortSignal.timeout(SQS_TIMEOUT_MS);
    const remove = new DeleteMessageBatchCommand({ QueueUrl, Entries });
    const { Failed = [] } = await client.send(remove, { abortSignal });
    for (const { Code } of Failed) complain(`a message was not deleted, and will come again (${Code})`);
  }

  async function poll(): Promise<void> {
    while (!signal.aborted) {
      await takeBatch().catch(async (error: unknown) => {
        if (!signal.aborted) complain(error);
        await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
      });
    }
  }

  const pollers = Array.from({ length: Math.ceil(concurrency() / LARGEST_BATCH) }, poll);
  return {
    async stop() {
      stopping.abort();
      await Promise.all(pollers);
    },
  };
}

/** Each wake-up is a delayed message. SQS delays one for 15 minutes at most, so a longer wait takes several messages. */
export function createDelay({ env = process.env, aws }: SqsOptions = {}): DelayStrategy {
  // Without the timeouts, a long poll on a dead connection would never end. Each poller holds a socket.
  const requestHandler = {
    connectionTimeout: SQS_TIMEOUT_MS,
    socketTimeout: LONG_POLL_SECONDS * 1000 + SQS_TIMEOUT_MS,
    httpsAgent: { maxSockets: 200 },
  };
  const client = new SQSClient({ requestHandler, useQueueUrlAsEndpoint: false, ...aws });

  return {
    takesSteps: true,
    sweepMs: QUEUE_SWEEP_MS,
    check({ report }) {
      if (env.AWS_LAMBDA_FUNCTION_NAME) requireRemoteStore(env, report.warn);
    },
    async schedule(wake, { now }) {
      const seconds = Math.ceil((wake.at - now()) / 1000);
      const send = new SendMessageCommand({
        QueueUrl: queueUrl(env),
        MessageBody: JSON.stringify(packWake(wake)),
        DelaySeconds: Math.min(Math.max(seconds, 0), LONGEST_DELAY_SECONDS),
      });
      await client.send(send, { abortSignal: AbortSignal.timeout(SQS_TIMEOUT_MS) });
    },
    listen: (waker) => listen(client, queueUrl(env), waker),
    close: async () => client.destroy(),
  };
}
