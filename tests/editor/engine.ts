import { join } from "node:path";
import { readConfig } from "../../core/host/config/read.js";
import { openHostStore } from "../../core/host/store.js";
import { listTemplates } from "../../core/templates/list.js";
import { loadTemplate } from "../../core/templates/load.js";
import { createDelay } from "../../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { createOutbox } from "../../scaffolds/runtime/mail/outbox.js";

const LINKS = { UNSUBSCRIBE_SECRET: "s".repeat(32), UNSUBSCRIBE_BASE_URL: "https://acme.test/unsubscribe" };

/** The real engine on a host's saved config, with its database and outbox, and a clock that the caller moves. */
export async function startEngine(root, clock) {
  const files = listTemplates(join(root, "emails"));
  const loaded = await Promise.all(files.map((file) => loadTemplate(file, { root, required: [] })));
  const templates = Object.fromEntries(loaded.map((template) => [template.name, template]));
  const config = () => readConfig(root).config;
  const outbox = createOutbox(root, () => {});
  const sent = [];
  const send = (message) => {
    sent.push(`${message.to}: ${message.subject}`);
    return outbox.send(message);
  };
  const mailer = createMailer({ config, templates, adapter: { ...outbox, send }, env: LINKS });
  const store = await openHostStore(root, {}, { create: true });
  const engine = createAutomations({ mailer, config, store, delay: createDelay(), now: () => clock.now });
  return { ...engine, sent };
}
