import { lambdaScript, RUN_THE_WORKER, workerScript } from "./scripts.js";
import type { Strategy } from "./strategy.js";

export const sqs: Strategy = {
  name: "sqs",
  delay: "queue",
  label: "Amazon SQS, with a worker process or a Lambda function",
  words: /\bsqs\b/i,
  signs: { packages: ["@aws-sdk/client-sqs", "sqs-consumer"] },
  settings: [
    { key: "EMAIL_SQS_QUEUE_URL", about: "A standard SQS queue for email alone" },
    { key: "AWS_REGION", about: "The queue's region" },
  ],
  scripts: (host) => [workerScript(host), lambdaScript(host)],
  instructions: () => [
    `Make a standard SQS queue (not FIFO), and set EMAIL_SQS_QUEUE_URL and AWS_REGION. ${RUN_THE_WORKER}`,
    "Or, in place of the worker, deploy what the email:lambda script builds. Give the function the queue as a trigger with ReportBatchItemFailures, a schedule of rate(1 minute), and RecursiveLoop: Allow, since a long wait passes through it many times. It needs Postgres or a remote libSQL address.",
  ],
  leftBehind: "The SQS queue is no longer needed.",
};
