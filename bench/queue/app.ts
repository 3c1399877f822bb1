import * as welcome from "../../scaffolds/emails/welcome.js";
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import type { Config } from "../../scaffolds/runtime/config/schema.js";
import { createDelay } from "../../scaffolds/runtime/delays/bullmq.js";
import type { Automations } from "../../scaffolds/runtime/engine/api.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import type { Adapter, Env } from "../../scaffolds/runtime/mail/message.js";
import { createThrottle } from "../../scaffolds/runtime/mail/throttle.js";
import { openStore } from "../../scaffolds/runtime/stores/postgres.js";

/** What a worker is to work on: bare jobs, or mails with a fixed or a rendered body. */
export type Order = "bare" | "fixed" | "rendered" | "stop";

/** Since the last order. */
export interface Report {
  done: number;
  cpuMs: number;
}

export const AT_ONCE = 500;
export const BARE_QUEUE = "bare";
export const DELAY_MS = 1000;

const CONFIG = parseConfig({
  provider: { adapter: "resend", from: "hello@example.com" },
  automations: [
    {
      id: "drip",
      trigger: { type: "event", event: "signup" },
      steps: [
        { id: "pause", type: "delay", duration: `${DELAY_MS / 1000}s` },
        { id: "mail", type: "send", template: "welcome" },
      ],
    },
  ],
});
const CONSENT = { UNSUBSCRIBE_SECRET: "dummy", UNSUBSCRIBE_BASE_URL: "https://example.com/u" };
const BODY = { from: "hello@example.com", subject: "Hi", html: "<p>Hi</p>", text: "Hi" };

interface Options {
  render?: boolean;
  /** Schedules one wake-up at a time, as triggers that come apart do, so that none shares a job. */
  apart?: boolean;
  onMail?: () => void;
}

/** An app on BullMQ and Postgres, whose provider answers at once. */
export function benchApp(
  settings: Env,
  { render = false, apart = false, onMail }: Options = {},
): Automations {
  const env = { ...settings, ...CONSENT };
  const adapter: Adapter = {
    name: "none",
    limits: { perSecond: Number.POSITIVE_INFINITY, concurrency: AT_ONCE },
    idempotencyWindowMs: 0,
    async send() {
      onMail?.();
      return { status: "sent", messageId: "00000000-0000-0000-0000-000000000000" };
    },
    close: async () => {},
  };
  const config = (): Config => CONFIG;
  const mailer = createMailer({
    config,
    templates: { welcome: { module: welcome, required: [] } },
    adapter,
    env,
  });
  if (!render) mailer.compose = async ({ to, headers }) => ({ to, headers, ...BODY });
  // The sweep would take due runs straight from the store, and they all have to go through the queue.
  const store = { ...openStore({ env }), claimNext: async () => undefined, nextWake: async () => undefined };
  // A trigger then begins the delay itself, so the queue holds only delayed jobs.
  const delay = { ...createDelay({ env }), takesSteps: false };
  const { schedule } = delay;
  const inTurn = createThrottle(() => ({ concurrency: 1, perSecond: Number.POSITIVE_INFINITY }));
  if (apart) delay.schedule = (wake, waker) => inTurn(async () => schedule(wake, waker));
  return createAutomations({ config, mailer, store, delay, loadData: async () => ({}) });
}
