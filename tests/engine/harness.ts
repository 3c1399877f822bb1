import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe } from "vitest";
import { durationMs } from "../../scaffolds/runtime/config/duration.js";
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import { createDelay } from "../../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createQueueEmail } from "../../scaffolds/runtime/engine/queue-email.js";
import { createSendEmail } from "../../scaffolds/runtime/engine/send-email.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import type { Message, Outcome } from "../../scaffolds/runtime/mail/message.js";
import { type PostgresServer, startPostgres } from "../support/postgres.js";
import { CONSENT, FROM, storeAt, templates } from "./parts.js";

export const START = Date.parse("2030-01-07T12:00:00Z");
export const ADA = "ada@example.com";

export const SOON = { timeout: 60_000, interval: 10 };
export const people = (count) => Array.from({ length: count }, (_, n) => `p${n}@example.com`);
export const never = () => new Promise(() => {});

export const send = (id, more = {}) => ({ id, type: "send", template: "note", subject: id, ...more });
export const delay = (id, duration) => ({ id, type: "delay", duration });
export const when = (id, field, value, thenSteps, elseSteps = []) => {
  return { id, type: "condition", field, operator: "equals", value, thenSteps, elseSteps };
};
export const wait = (id, event, timeout, thenSteps, elseSteps = []) => {
  return { id, type: "wait", event, timeout, thenSteps, elseSteps };
};
export const flow = (steps, more = {}) => ({
  id: "flow",
  trigger: { type: "event", event: "go" },
  steps,
  ...more,
});

const cleanups: (() => unknown)[] = [];

export function afterTest(cleanup: () => unknown): void {
  cleanups.push(cleanup);
}

/** A promise that a test ends when it chooses. */
export function gate() {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

/** One database, one clock and one provider, shared by any number of app processes. */
function createWorld(url: string, automations, settings = {}) {
  const world = {
    url,
    now: START,
    mails: [] as (Message & { at: number })[],
    attempts: [] as Message[],
    logs: [] as string[],
    events: [] as unknown[],
    answer: (_message: Message): Outcome | undefined | Promise<Outcome | undefined> => undefined,
    subjects: () => world.mails.map(({ subject }) => subject),
    pass(duration: string) {
      world.now += durationMs(duration);
    },

    start({
      automations: own = automations,
      env = CONSENT,
      adapter = scripted,
      limits,
      breaker,
      registry = templates,
      parse = parseConfig,
      store = storeAt(url),
      ...options
    } = {}) {
      const parsed = parse({
        provider: { adapter: "resend", from: FROM },
        automations: own,
        ...settings,
      });
      const config = () => parsed;
      const mailer = createMailer({
        config,
        templates: registry,
        adapter,
        env,
        breaker,
        limits: { perSecond: Infinity, ...limits },
      });
      const shared = {
        mailer,
        store,
        now: () => world.now,
        log: (line) => world.logs.push(line),
        onEvent: (event) => world.events.push(event),
      };
      const app = createAutomations({ ...shared, config, delay: createDelay(), ...options });
      afterTest(app.close);
      return {
        ...app,
        store,
        mailer,
        config: parsed,
        sendEmail: createSendEmail(shared),
        queueEmail: createQueueEmail(shared),
        go: async (data = {}, to = ADA) => (await app.trigger("go", { to, data })).runs[0],
        stateOf: async (run) => (await store.getRun(run.id))?.run.state,
        outcomesOf: async (run) =>
          (await store.getRun(run.id))?.history.map((step) => `${step.stepId} ${step.outcome}`),
        after(duration: string) {
          world.pass(duration);
          return app.tick();
        },
      };
    },
  };
  const scripted = {
    name: "scripted",
    limits: { perSecond: Infinity, concurrency: 5 },
    idempotencyWindowMs: 0,
    async send(message) {
      world.attempts.push(message);
      const outcome = (await world.answer(message)) ?? {
        status: "sent",
        messageId: `m${world.attempts.length}`,
      };
      if (outcome.status === "sent") world.mails.push({ ...message, at: world.now });
      return outcome;
    },
    close: async () => {},
  };
  return world;
}

type Suite = (tools: { setUp; newDatabase: () => Promise<string>; kind: string }) => void;

/** Runs a suite once on a real SQLite file and once on a real PostgreSQL. */
export function onBothStores(suite: Suite): void {
  onStores(["sqlite", "postgres"], suite);
}

export function onStores(kinds: string[], suite: Suite): void {
  afterEach(async () => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  });

  describe.each(kinds)("on %s", (kind) => {
    let postgres: PostgresServer | undefined;
    beforeAll(async () => {
      if (kind === "postgres") postgres = await startPostgres();
    });
    afterAll(() => postgres?.stop());

    async function newDatabase(): Promise<string> {
      if (postgres) return postgres.createDatabase();
      const folder = mkdtempSync(join(tmpdir(), "email-store-"));
      afterTest(() => rmSync(folder, { recursive: true, force: true }));
      return `file:${join(folder, "state.db")}`;
    }

    async function setUp(automations, options = {}, settings = {}) {
      const world = createWorld(await newDatabase(), [automations].flat(), settings);
      return { world, app: world.start(options) };
    }

    suite({ setUp, newDatabase, kind });
  });
}
