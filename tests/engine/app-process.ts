// An app process for the tests: `trigger` starts one long run, and `smtp` or `resend` works until it is killed.
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import { createDelay } from "../../scaffolds/runtime/delays/inline.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as resend } from "../../scaffolds/runtime/providers/resend.js";
import { CONSENT, FROM, storeAt, templates } from "./parts.js";

const mode = process.argv[2];
const env = { ...process.env, ...CONSENT };
const long = {
  id: "flow",
  trigger: { type: "manual" },
  steps: [{ id: "d", type: "delay", duration: "30d" }],
};
const parsed = parseConfig({
  provider: { adapter: "resend", from: FROM },
  automations: [process.env.AUTOMATION ? JSON.parse(process.env.AUTOMATION) : long],
});
const config = () => parsed;
const adapter = createAdapter(mode === "smtp" ? nodemailer : resend, { env });
const limits = { concurrency: 5, perSecond: Number(process.env.PER_SECOND ?? 50) };
const app = createAutomations({
  config,
  mailer: createMailer({ config, templates, adapter, env, limits }),
  store: storeAt(process.env.EMAIL_DATABASE_URL),
  delay: { ...createDelay(), sweepMs: 200 },
  leaseMs: 2000,
  // Each waking sees other facts, which must reach neither a second branch nor the body of a repeat.
  loadData: () => ({ name: `Ada ${Math.random()}`, heads: Math.random() < 0.5 }),
});

if (mode === "trigger") {
  app.executeAutomation("flow", { to: "ada@example.com" }).then((run) => console.log(run.state));
} else {
  process.on("disconnect", () => process.exit());
  app.startWorker();
}
