import { RUN_THE_WORKER, workerScript } from "./scripts.js";
import type { Strategy } from "./strategy.js";

export const bullmq: Strategy = {
  name: "bullmq",
  delay: "queue",
  label: "BullMQ on Redis, with a worker process",
  words: /\b(bull ?mq|bull|redis)\b/i,
  signs: { packages: ["bullmq", "@nestjs/bullmq"] },
  settings: [
    { key: "REDIS_URL", about: "For the email queue: redis://localhost:6379, or rediss:// for TLS" },
  ],
  scripts: (host) => [workerScript(host)],
  instructions: () => [`Set REDIS_URL. ${RUN_THE_WORKER}`],
  leftBehind: "The jobs in the email-automations queue are no longer needed.",
};
