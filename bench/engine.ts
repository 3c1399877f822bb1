import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createClient } from "@libsql/client";
import { openHostStore } from "../core/host/store.js";
import { parseConfig } from "../scaffolds/runtime/config/parse.js";
import type { Config } from "../scaffolds/runtime/config/schema.js";
import { createDelay } from "../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../scaffolds/runtime/engine/create.js";
import { createMailer } from "../scaffolds/runtime/mail/mailer.js";
import type { Adapter } from "../scaffolds/runtime/mail/message.js";
import { isPostgres } from "../scaffolds/runtime/stores/database-url.js";
import { runSql, startPostgres } from "../tests/support/postgres.js";
import { elapsedMs, type Measure, median } from "./measure.js";

interface Round {
  trigger: number;
  tick: number;
  memory: number;
}

const FEW = 10_000;
const MANY = 1_000_000;
const DUE = 1_000;
const ROUNDS = 7;
const AT_ONCE = 10;
const START = Date.UTC(2030, 0, 1);
const HOUR = 3_600_000;

const CONFIG = parseConfig({
  provider: { adapter: "resend", from: "hello@example.com" },
  automations: [
    {
      id: "drip",
      trigger: { type: "event", event: "signup" },
      steps: [
        { id: "pause", type: "delay", duration: "1h" },
        { id: "mail", type: "send", template: "note" },
      ],
    },
  ],
});

/** An app with a fixed body and a provider that answers at once, so that the store is all there is to time. */
async function serveRounds(url: string): Promise<void> {
  let now = START;
  let sent = 0;
  let people = 0;
  const adapter: Adapter = {
    name: "none",
    limits: { perSecond: Number.POSITIVE_INFINITY, concurrency: AT_ONCE },
    idempotencyWindowMs: 0,
    send: async () => ({ status: "sent", messageId: String(++sent) }),
    close: async () => {},
  };
  const config = (): Config => CONFIG;
  const env = {
    EMAIL_DATABASE_URL: url,
    UNSUBSCRIBE_SECRET: "dummy",
    UNSUBSCRIBE_BASE_URL: "https://example.com/u",
  };
  const mailer = createMailer({ config, templates: {}, adapter, env });
  mailer.compose = async ({ to }) => ({
    from: "hello@example.com",
    to,
    subject: "Hi",
    html: "<p>Hi</p>",
    text: "Hi",
  });
  const store = await openHostStore(".", env);
  const app = createAutomations({ config, mailer, store, delay: createDelay(), now: () => now });

  async function signUp(): Promise<void> {
    for (let count = 0; count < DUE / AT_ONCE; count++) {
      // Scattered among the waiting addresses, as real ones are.
      await app.trigger("signup", {
        to: `p${(++people * 7919) % MANY}.new@example.com`,
        data: { name: "Ada" },
      });
    }
  }

  process.on("disconnect", app.close).on("message", async () => {
    const trigger = await elapsedMs(() => Promise.all(Array.from({ length: AT_ONCE }, signUp)));
    now += HOUR;
    const tick = await elapsedMs(() => app.tick());
    if (sent !== people) throw new Error(`${sent} mails were sent to ${people} people.`);
    process.send?.({ trigger, tick, memory: process.memoryUsage.rss() / 2 ** 20 });
  });
  process.send?.("ready");
}

/** Writes runs that are partway through a long delay, each with its line of history, straight into the tables. */
async function fill(url: string, count: number): Promise<void> {
  const store = await openHostStore(".", { EMAIL_DATABASE_URL: url }, { create: true });
  await store.nextWake(START).finally(store.close);
  const plan = JSON.stringify({ steps: CONFIG.automations[0]?.steps });
  const wakeAt = START + 720 * HOUR;
  const progress = JSON.stringify({ todo: ["pause", "mail"], timer: { stepId: "pause", until: wakeAt } });
  const script = `
    WITH RECURSIVE numbers(n) AS (SELECT CAST(1 AS bigint) UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count})
    INSERT INTO email_runs
      (id, automation_id, "to", address, "key", slot, "plan", created_at, state, data, progress, wake_at, lease, lease_until)
    SELECT '0a000000000' || (1000000000000 + n), 'drip', 'p' || n || '@example.com', 'p' || n || '@example.com', '',
      (n * 2654435761 % 4294967291) || 'abcdefabcdefabcdefabcd', '${plan}', ${START - HOUR}, 'waiting', '{"name":"Ada"}',
      '${progress}', ${wakeAt} + n, 1, 0 FROM numbers;
    INSERT INTO email_history (run_id, at, step_id, type, outcome, why)
    SELECT id, created_at, 'pause', 'delay', 'waiting', '30d' FROM email_runs;`;
  if (isPostgres(url)) {
    for (const text of [script, "VACUUM ANALYZE", "CHECKPOINT"]) await runSql(url, text);
    return;
  }
  const client = createClient({ url });
  await client.executeMultiple(
    `PRAGMA synchronous = OFF; PRAGMA cache_size = -700000; ${script} PRAGMA wal_checkpoint(TRUNCATE);`,
  );
  client.close();
}

/** Each size has its own process, and they take turns, so that a busy machine slows both alike. */
async function compare(store: string, newDatabase: (size: number) => Promise<string>): Promise<Measure[]> {
  const sides = [];
  try {
    for (const size of [FEW, MANY]) {
      const url = await newDatabase(size);
      await fill(url, size);
      const child = fork(fileURLToPath(import.meta.url), { env: { ...process.env, ENGINE_BENCH_URL: url } });
      const exited = once(child, "exit");
      const reply = (): Promise<Round[]> =>
        Promise.race([
          once(child, "message"),
          exited.then(() => Promise.reject(new Error("The app ended."))),
        ]);
      sides.push({ child, exited, reply, rounds: [] as Round[] });
      await reply();
    }
    for (let round = 0; round <= ROUNDS; round++) {
      for (const { child, reply, rounds } of sides) {
        child.send("go");
        const [result] = await reply();
        if (result && round > 0) rounds.push(result);
      }
    }
  } finally {
    for (const { child } of sides) if (child.connected) child.disconnect();
    await Promise.all(sides.map(({ exited }) => exited));
  }

  const rounds = sides.map((side) => side.rounds);
  const figures = [
    ["tick", "a tick for 1,000 due runs", "ms"],
    ["trigger", "1,000 triggers", "ms"],
    ["memory", "the app's most memory after a round", "MB"],
  ] as const;
  return figures.map(([key, what, unit]) => {
    const pick = key === "memory" ? (values: number[]): number => Math.max(...values) : median;
    const [few = Number.NaN, many = Number.NaN] = rounds.map((list) => pick(list.map((round) => round[key])));
    return {
      name: `${store}: ${what}, 1,000,000 waiting against 10,000`,
      value: many / few,
      target: { atMost: key === "memory" ? 1.2 : 1.5 },
      detail: `${many.toFixed(0)} ${unit} against ${few.toFixed(0)} ${unit} (${ROUNDS} rounds, ${AT_ONCE} at once)`,
    };
  });
}

export function onSqlite(): Promise<Measure[]> {
  const folder = mkdtempSync(join(tmpdir(), "email-bench-"));
  const newDatabase = async (size: number): Promise<string> => `file:${join(folder, `${size}.db`)}`;
  return compare("SQLite", newDatabase).finally(() => rmSync(folder, { recursive: true, force: true }));
}

export async function onPostgres(): Promise<Measure[]> {
  const postgres = await startPostgres({ durable: true });
  return compare("Postgres", postgres.createDatabase).finally(postgres.stop);
}

export default async function engine(): Promise<Measure[]> {
  return [...(await onSqlite()), ...(await onPostgres())];
}

if (process.env.ENGINE_BENCH_URL) await serveRounds(process.env.ENGINE_BENCH_URL);
