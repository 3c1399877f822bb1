import { setTimeout as sleep } from "node:timers/promises";
import { parseConfig } from "../scaffolds/runtime/config/parse.js";
import type { Config } from "../scaffolds/runtime/config/schema.js";
import { createDelay as bullmq } from "../scaffolds/runtime/delays/bullmq.js";
import { createDelay as inline } from "../scaffolds/runtime/delays/inline.js";
import { createAutomations } from "../scaffolds/runtime/engine/create.js";
import type { DelayStrategy } from "../scaffolds/runtime/engine/delay-strategy.js";
import { createQueueEmail } from "../scaffolds/runtime/engine/queue-email.js";
import { createSendEmail } from "../scaffolds/runtime/engine/send-email.js";
import { createMailer } from "../scaffolds/runtime/mail/mailer.js";
import type { Adapter, Env } from "../scaffolds/runtime/mail/message.js";
import { openStore } from "../scaffolds/runtime/stores/postgres.js";
import { startPostgres } from "../tests/support/postgres.js";
import { startRedis } from "../tests/support/redis.js";
import type { Measure } from "./measure.js";

const BACKLOG = 20_000;
const CONCURRENCY = 10;
const PROVIDER_MS = 50;
const TRIES = 10;
const URGENT = "urgent@example.com";

const CONFIG = parseConfig({
  provider: { adapter: "resend", from: "hello@example.com" },
  automations: [
    {
      id: "news",
      trigger: { type: "manual" },
      steps: [
        { id: "pause", type: "delay", duration: "1s" },
        { id: "mail", type: "send", template: "note" },
      ],
    },
  ],
});
const templates = { note: { module: { default: () => "Hi", subject: "Hi" }, required: [] } };

async function measure(name: string, env: Env, delay: DelayStrategy): Promise<Measure[]> {
  const recipients: string[] = [];
  const adapter: Adapter = {
    name: "slow",
    limits: { perSecond: Number.POSITIVE_INFINITY, concurrency: CONCURRENCY },
    idempotencyWindowMs: 0,
    async send({ to }) {
      recipients.push(to);
      await sleep(PROVIDER_MS);
      return { status: "sent" };
    },
    close: async () => {},
  };
  const config = (): Config => CONFIG;
  const parts = {
    config,
    mailer: createMailer({ config, templates, adapter, env }),
    store: openStore({ env }),
  };
  // This one begins each delay and wakes nothing, so the whole backlog is due when the worker starts.
  const quiet = { schedule: delay.takesSteps ? delay.schedule : () => {} };
  const enroller = createAutomations({ ...parts, delay: quiet });
  for (let from = 0; from < BACKLOG; from += 500) {
    const people = Array.from({ length: 500 }, (_, n) => `p${from + n}@example.com`);
    await Promise.all(people.map((to) => enroller.executeAutomation("news", { to })));
  }
  await sleep(1000);

  const app = createAutomations({ ...parts, delay });
  await app.startWorker();
  const measures: Measure[] = [];
  for (const [method, send] of Object.entries({
    sendEmail: createSendEmail(parts),
    queueEmail: createQueueEmail(parts),
  })) {
    const ahead: number[] = [];
    for (let tries = 0; tries < TRIES; tries++) {
      await sleep(300 + 7 * tries);
      const before = recipients.length;
      await send({ to: URGENT, template: "note" });
      ahead.push(recipients.indexOf(URGENT, before) - before);
    }
    if (Math.min(...ahead) < 0 || recipients.length < 10 * TRIES) throw new Error("The mail wasn't flowing.");
    measures.push({
      name: `${name}: mails that start between a call of ${method} and its mail, against the concurrency`,
      value: Math.max(...ahead) / CONCURRENCY,
      target: { atMost: 2 },
      detail: `the worst of ${ahead.join(", ")}; ${BACKLOG} marketing runs due, ${CONCURRENCY} at once, ${PROVIDER_MS} ms a mail`,
    });
  }
  await app.close();
  return measures;
}

export default async function priority(): Promise<Measure[]> {
  const [redis, postgres] = [await startRedis(), await startPostgres({ durable: true })];
  const settings = async (): Promise<Env> => ({
    REDIS_URL: redis.url,
    EMAIL_DATABASE_URL: await postgres.createDatabase(),
    UNSUBSCRIBE_SECRET: "dummy",
    UNSUBSCRIBE_BASE_URL: "https://example.com/u",
  });
  try {
    const env = await settings();
    return [
      ...(await measure("inline", await settings(), inline())),
      ...(await measure("BullMQ", env, bullmq({ env }))),
    ];
  } finally {
    await Promise.all([redis.stop(), postgres.stop()]);
  }
}
