// A process for the tests, with no signal handler of its own. Its provider answers only once a signal has come.
import { setTimeout as sleep } from "node:timers/promises";
import { createSendEmail } from "../../scaffolds/runtime/engine/send-email.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { isExiting } from "../../scaffolds/runtime/mail/shutdown.js";
import { FROM, storeAt, templates } from "./parts.js";

const adapter = {
  name: "waits",
  limits: { perSecond: Infinity, concurrency: 10 },
  idempotencyWindowMs: 0,
  async send() {
    console.log("sending");
    while (!isExiting()) await sleep(10);
    return { status: "sent" };
  },
};
const mailer = createMailer({ config: () => ({ provider: { from: FROM } }), templates, adapter });
const sendEmail = createSendEmail({ mailer, store: storeAt(process.env.EMAIL_DATABASE_URL) });
const sendOne = () => sendEmail({ to: "ada@example.com", template: "note" });

if (process.argv[2] === "at once") await Promise.all(Array.from({ length: 20 }, sendOne));
else if (process.argv[2] === "twice in a row") await sendOne().then(sendOne);
else for (;;) await sendOne();
