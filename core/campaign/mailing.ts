import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import type { Adapter, Message } from "../../scaffolds/runtime/mail/message.js";
import { quote } from "../../scaffolds/runtime/mail/mime.js";
import { outboxIsForced } from "../../scaffolds/runtime/mail/outbox.js";
import { sendUnrecorded } from "../../scaffolds/runtime/mail/send-now.js";
import { createThrottle } from "../../scaffolds/runtime/mail/throttle.js";
import { findConfig } from "../host/config/read.js";
import { loadProvider } from "../host/load-provider.js";
import { PROVIDER_FACTS } from "../host/providers.js";
import type { TemplateFile } from "../templates/list.js";
import { loadTemplate } from "../templates/load.js";
import type { Campaign, CampaignContext, RowProcessor } from "./campaign.js";
import { createComposer } from "./compose.js";
import { type Estimate, estimate, type Limits, limitsWithDefaults } from "./limits.js";
import type { List } from "./lists/read.js";
import { hasMailbox } from "./preflight.js";
import type { RenderReport } from "./render/index.js";
import { createRowSender, isGuarded, type SendSettings } from "./send-row.js";
import { accountRate } from "./transport.js";
import { type Unsubscribe, unsubscribeOf } from "./unsubscribe.js";

/** Lets a dry run go on with no sender. */
const NO_SENDER = "not-set@example.invalid";

/** The sender's name, the subject and the unsubscribe settings come from the context's environment. */
export interface MailingOptions {
  template: TemplateFile;
  campaign?: string | undefined;
  provider?: ProviderName | undefined;
  from?: string | undefined;
  /** Called when neither `from` nor the config gives a sender. */
  askForSender(): Promise<string>;
  replyTo?: string | undefined;
  limits: Partial<Limits>;
  fast?: boolean | undefined;
  retryUnknown?: boolean | undefined;
  /** Only `sendTest` will be called, so the template may be a placeholder. */
  testOnly: boolean;
}

/** Sends one template to every row. */
export interface Mailing extends RowProcessor {
  kind: "mailing";
  template: string;
  provider: string;
  from: string;
  limits: Limits;
  unsubscribe: Unsubscribe["kind"];
  /** Renders the first queued row, and adds a warning if the mail doesn't show its unsubscribe link. */
  preview(campaign: Campaign): Promise<Message | undefined>;
  estimate(campaign: Campaign): Estimate;
  renderReport(): RenderReport;
  /** Sends the first rows' mails to one address, with that address's own unsubscribe link. Returns how many. */
  sendTest(to: string, count: number | undefined): Promise<number>;
}

function withName(from: string, name: string | undefined): string {
  if (name === undefined) return from;
  const named = `${/[",<>\\]/.test(name) ? quote(name.trim()) : name.trim()} <${parseMailbox(from)?.address}>`;
  if (parseMailbox(named)) return named;
  throw new EmailError(
    "usage",
    `The sender's name can't be ${JSON.stringify(name)}.`,
    "Keep it to one short line.",
  );
}

async function connect(
  { cwd, env, dryRun }: CampaignContext,
  name: ProviderName,
  warnings: string[],
): Promise<Adapter> {
  const toOutbox = outboxIsForced(env);
  const missing = toOutbox ? undefined : PROVIDER_FACTS[name].missingSetting(env);
  if (!missing) {
    // Loading may install the SDK, which only a real send needs.
    const provider = dryRun || toOutbox ? PROVIDER_FACTS[name] : await loadProvider(name, cwd);
    return createAdapter(provider, { env, root: cwd, log: () => {} });
  }
  const message = `${missing} is not set, and ${name} needs it to send mail.`;
  const hint =
    "Set it in the environment or in .env, or choose another --provider. To rehearse, set EMAIL_OUTBOX=1.";
  if (!dryRun) throw new EmailError("missing_credentials", message, hint);
  warnings.push(message);
  // Only for its name and limits: a dry run sends nothing.
  return createAdapter(PROVIDER_FACTS[name], { env: { NODE_ENV: "production" } });
}

async function sendTestMails(
  { composer, adapter, limits, now }: SendSettings,
  list: List,
  to: string,
  count = 1,
): Promise<number> {
  const throttle = createThrottle(() => ({ concurrency: 1, perSecond: limits.maxPerSecond }));
  const transport = { adapter, throttle, recent: {} };
  let sent = 0;
  for await (const row of list.rows()) {
    if (sent === count) break;
    if (!hasMailbox(row)) continue;
    const message = await composer.compose(row, now(), parseMailbox(to)?.address ?? to);
    await sendUnrecorded(transport, message);
    sent += 1;
  }
  return sent;
}

/** Throws for any mistake in the settings, the template or the list's columns. */
export async function createMailing(
  context: CampaignContext,
  list: List,
  options: MailingOptions,
): Promise<Mailing> {
  const { cwd, env, dryRun, now } = context;
  const { provider: config, frequencyCap: cap } = findConfig(cwd)?.config ?? {};
  const unsubscribe = unsubscribeOf(env);
  const warnings = [...unsubscribe.warnings];
  const sender = options.from ?? config?.from;
  if (dryRun && !sender) warnings.push("No sender is set: pass --from, or set EMAIL_FROM.");
  const from = withName(sender ?? (dryRun ? NO_SENDER : await options.askForSender()), env.EMAIL_FROM_NAME);
  const adapter = await connect(context, options.provider ?? config?.adapter ?? "ses", warnings);
  const limits = limitsWithDefaults(options.limits, adapter);
  const outbox = adapter.name === "outbox";
  if (outbox) warnings.push("EMAIL_OUTBOX is set, so nobody receives these mails: they go to .email/outbox.");

  const template = await loadTemplate(options.template, { root: cwd, env });
  if (template.module.placeholder) {
    const message = `The template "${template.name}" is still a placeholder.`;
    const hint = "Write its copy, and remove its `placeholder` export.";
    if (!dryRun && !outbox && !options.testOnly) throw new EmailError("placeholder_template", message, hint);
    warnings.push(message);
  }
  const composer = await createComposer(list, {
    template,
    from,
    replyTo: options.replyTo ?? config?.replyTo,
    subject: env.EMAIL_SUBJECT,
    unsubscribe,
    fast: options.fast ?? true,
  });
  const settings: SendSettings = {
    campaign: options.campaign ?? template.name,
    adapter,
    isAppsProvider: adapter.name === config?.adapter,
    // Mail to the outbox must not count against anyone's cap.
    cap: outbox ? undefined : cap,
    account: fingerprint(adapter.name, env.RESEND_API_KEY?.trim()).slice(0, 12),
    limits,
    composer,
    retryUnknown: options.retryUnknown === true,
    now,
  };

  async function preview({ preflight: { firstRow } }: Campaign): Promise<Message | undefined> {
    if (!firstRow) return undefined;
    const mail = await composer.compose(firstRow, now());
    const link = unsubscribe.linkFor(firstRow.mailbox.address, 0)?.url.split(/[?#]/)[0];
    if (link && !mail.html.includes(link))
      warnings.push(
        `The template "${template.name}" doesn't show its unsubscribeUrl prop, so the link is only in the headers.`,
      );
    return mail;
  }

  return {
    kind: "mailing",
    campaign: settings.campaign,
    template: template.name,
    provider: adapter.name,
    from,
    limits,
    unsubscribe: unsubscribe.kind,
    writesLog: !outbox,
    cap,
    batching: limits,
    warnings,
    checkRow: composer.checkRow,
    shouldResend: ({ guard }) => settings.retryUnknown || isGuarded(settings, guard),
    preview,
    estimate: ({ preflight, app }) => estimate(limits, preflight.queued, accountRate(settings, app)),
    renderReport: composer.report,
    sendTest: (to, count) => sendTestMails(settings, list, to, count),
    start: async (log, app, control) => createRowSender(settings, log, app, control),
    close: () => adapter.close(),
  };
}
