import type { List } from "./lists/read.js";
import { findConfig } from "../host/config/read.js";
import { loadProvider } from "../host/load-provider.js";
import type { TemplateFile } from "../templates/list.js";
import { loadTemplate } from "../templates/load.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import type { Adapter, Env } from "../../scaffolds/runtime/mail/message.js";
import { outboxIsForced } from "../../scaffolds/runtime/mail/outbox.js";
import type { Context } from "../../actions/action.js";
import { parseAddress } from "../../actions/parse-flag.js";
import { plural } from "../../actions/table.js";
import { createComposer } from "./compose.js";
import type { Job } from "./job.js";
import { accountRate } from "./transport.js";
import type { BulkAnswers } from "../../actions/bulk/questions.js";
import { createRowSender, isGuarded, type Sender } from "./send-row.js";
import { estimate, limitsOf, withName } from "./limits.js";
import { showDuration, showRate } from "../../actions/bulk/summary.js";
import { unsubscribeOf } from "./unsubscribe.js";

const UNSUBSCRIBE = {
  signed: "a signed link for each row, with one click",
  fixed: "the fixed UNSUBSCRIBE_URL",
  none: "none",
};
/** Stands in a dry run for a setting that a real one would stop at. */
const STAND_IN = "not-set@example.invalid";

export interface Mailing extends Job {
  sender: Sender;
}

async function connect(
  { cwd, dryRun }: Context,
  env: Env,
  name: Parameters<typeof loadProvider>[0],
  warnings: string[],
): Promise<Adapter> {
  const provider = await loadProvider(name, cwd);
  const adapter = createAdapter(provider, { env, root: cwd, log: () => {} });
  const missing = outboxIsForced(env) ? undefined : provider.missingSetting(env);
  if (!missing) return adapter;
  const message = `${missing} is not set, and ${name} needs it to send mail.`;
  const hint =
    "Set it in the environment or in .env, or choose another --provider. To rehearse, set EMAIL_OUTBOX=1.";
  if (!dryRun) throw new EmailError("missing_credentials", message, hint);
  warnings.push(message);
  // Only for its name and limits: a dry run sends nothing.
  return provider.connect({ env: { RESEND_API_KEY: "none", SENDGRID_API_KEY: "SG.none" }, timeoutMs: 1 });
}

/** One template to every row. Whatever is wrong with the settings or the columns is thrown from here. */
export async function createMailing(
  context: Context,
  { given, need }: BulkAnswers,
  env: Env,
  list: List,
  file: TemplateFile,
): Promise<Mailing> {
  const { cwd, dryRun, now } = context;
  const { provider: config, frequencyCap: cap } = findConfig(cwd)?.config ?? {};
  const unsubscribe = unsubscribeOf(env);
  const warnings = [...unsubscribe.warnings];
  const known = env.EMAIL_FROM ? parseAddress(env.EMAIL_FROM, "EMAIL_FROM") : config?.from;
  if (dryRun && !known) warnings.push("No sender is set: pass --from, or set EMAIL_FROM.");
  const from = withName(known ?? (dryRun ? STAND_IN : (await need({ from: {} })).from), env.EMAIL_FROM_NAME);
  const adapter = await connect(context, env, given.provider ?? config?.adapter ?? "ses", warnings);
  const limits = limitsOf(given, env, adapter);
  const outbox = adapter.name === "outbox";
  if (outbox) warnings.push("EMAIL_OUTBOX is set, so nobody receives these mails: they go to .email/outbox.");

  const template = await loadTemplate(file, { root: cwd, env });
  if (template.module.placeholder) {
    const message = `The template "${template.name}" is still a placeholder.`;
    if (!dryRun && !outbox && !given.test)
      throw new EmailError(
        "placeholder_template",
        message,
        "Write its copy, and remove its `placeholder` export.",
      );
    warnings.push(message);
  }
  const replyTo = given.replyTo ?? config?.replyTo;
  const composer = await createComposer(list, {
    template,
    from,
    replyTo,
    subject: env.EMAIL_SUBJECT,
    unsubscribe,
    fast: given.fast ?? true,
  });
  const campaign = given.campaign ?? template.name;
  const account = fingerprint(adapter.name, env.RESEND_API_KEY?.trim()).slice(0, 12);
  const sender: Sender = {
    campaign,
    adapter,
    isAppsProvider: adapter.name === config?.adapter,
    // A rehearsal must take nobody's place under the cap.
    cap: outbox ? undefined : cap,
    account,
    limits,
    composer,
    retryUnknown: given.retryUnknown === true,
    now,
  };
  const through = outbox ? "the outbox, .email/outbox" : adapter.name;

  return {
    ...{ campaign, sender, cap, warnings, batching: limits, logged: !outbox, check: composer.check },
    words: { verb: "send", done: outbox ? "written to .email/outbox" : "sent" },
    repeats: ({ guard }) => sender.retryUnknown || isGuarded(sender, guard),
    async describe({ first: row, queued }, app) {
      const first = row && (await composer.compose(row, now()));
      const { seconds, perSecond, boundBy } = estimate(limits, queued, accountRate(sender, app));
      const bound = `${boundBy} ${boundBy === "--batch-delay-ms" ? limits.batchDelayMs : limits.maxPerSecond}`;
      const { path, reason } = composer.report();
      const link = row && unsubscribe.linkFor(row.mailbox.address, 0)?.url.split(/[?#]/)[0];
      if (link && !first?.html.includes(link))
        warnings.push(
          `The template "${template.name}" doesn't show its unsubscribeUrl prop, so the link is only in the headers.`,
        );
      const facts: [string, string][] = [
        ["From", `${from}, through ${through}`],
        [
          "Time",
          `about ${showDuration(seconds)}, at up to ${showRate(perSecond)} a second (bound by ${bound})`,
        ],
        ["Rendering", `${path}. ${reason}`],
        ["Unsubscribe", UNSUBSCRIBE[unsubscribe.kind]],
      ];
      return { facts, first, question: `Send ${plural(queued, "mail")} through ${through}?` };
    },
    data: ({ queued }, app) => ({
      template: template.name,
      provider: adapter.name,
      from,
      estimate: estimate(limits, queued, accountRate(sender, app)),
      render: composer.report(),
    }),
    start: async (log, app, control) => createRowSender(sender, log, app, control),
    close: () => adapter.close(),
  };
}
