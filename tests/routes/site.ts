import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createElement } from "react";
import { onTestFinished } from "vitest";
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import { createDelay } from "../../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createHandler } from "../../scaffolds/runtime/http/handler.js";
import { toNodeListener } from "../../scaffolds/runtime/http/node.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { provider } from "../../scaffolds/runtime/providers/resend.js";
import { openStore } from "../../scaffolds/runtime/stores/sqlite.js";
import { startResendServer } from "../support/resend-server.js";
import { RESEND_SECRET } from "../support/signed-calls.js";

const send = (subject) => ({ id: subject, type: "send", template: "note", subject });
const on = (event, steps, more) => ({
  id: event,
  name: event,
  trigger: { type: "event", event },
  steps,
  ...more,
});
const opened = {
  id: "opened",
  type: "wait",
  event: "email.opened",
  timeout: "1d",
  thenSteps: ["thanks"],
  elseSteps: [],
};

const config = parseConfig({
  provider: { adapter: "resend", from: "Acme <hello@example.com>" },
  automations: [
    on("signup", [send("welcome"), { id: "pause", type: "delay", duration: "1h" }, send("later")]),
    on("tip", [send("tip")], { topic: "tips" }),
    on("news", [send("news")]),
    on("reset", [send("reset")], { kind: "transactional" }),
    on("offer", [send("offer"), opened, send("thanks")]),
  ],
});

/** The routes on a port, over the real engine, SQLite and Resend's SDK. `wrap` puts the listener in an app. */
export async function startSite({ wrap = (listener) => listener, env: changes = {}, ...options } = {}) {
  const root = await mkdtemp(join(tmpdir(), "routes-"));
  const resend = await startResendServer();
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const base = `http://127.0.0.1:${server.address().port}/api/automations`;
  const env = {
    ...resend.env,
    EMAIL_AUTOMATION_SECRET: "trigger-secret",
    CRON_SECRET: "cron-secret",
    UNSUBSCRIBE_SECRET: "unsubscribe-secret",
    UNSUBSCRIBE_BASE_URL: `${base}/unsubscribe`,
    RESEND_WEBHOOK_SECRET: RESEND_SECRET,
    ...changes,
  };
  const clock = { aheadMs: 0 };
  const templates = { note: { module: { default: () => createElement("p", null, "Hello") }, required: [] } };
  const adapter = createAdapter(provider, { env });
  const store = openStore({ env, root });
  const automations = createAutomations({
    mailer: createMailer({ config: () => config, templates, adapter, env, limits: { perSecond: 1000 } }),
    config: () => config,
    store,
    delay: createDelay(),
    now: () => Date.now() + clock.aheadMs,
  });
  const log = [];
  const handler = createHandler({
    automations,
    webhook: provider.webhook,
    env,
    log: (line) => log.push(line),
    ...options,
  });
  server.on("request", wrap(toNodeListener(handler)));
  onTestFinished(async () => {
    server.closeAllConnections();
    server.close();
    await Promise.all([automations.close(), resend.close()]);
    await rm(root, { recursive: true });
  });

  function post(body, headers = {}) {
    return fetch(base, {
      method: "POST",
      headers: { authorization: "Bearer trigger-secret", "content-type": "application/json", ...headers },
      body: body?.constructor === Object ? JSON.stringify(body) : body,
      duplex: "half",
    });
  }

  return {
    ...{ base, env, clock, log, store, automations, handler, post, mails: resend.mails },
    subjects: () => resend.mails.map(({ subject }) => subject),
    link: () => resend.mails[0].body.headers["List-Unsubscribe"].slice(1, -1),
    /** Fires each event for one person, and returns the subjects that arrived. */
    async fire(...events) {
      const before = resend.mails.length;
      for (const event of events) await post({ event, to: "Ada@Example.com" });
      return resend.mails.slice(before).map(({ subject }) => subject);
    },
  };
}
