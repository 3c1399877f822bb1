import { existsSync } from "node:fs";
import { join } from "node:path";
import { unsubscribeLink } from "../../../scaffolds/runtime/consent/token.js";
import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import { databaseFile, databaseUrl } from "../../../scaffolds/runtime/stores/database-url.js";
import { AWS_SDK_NODE, declaredNode } from "../../host/detect/node-version.js";
import { storeNamed } from "../../host/generate/stores.js";
import { hashOf, MANIFEST_FILE } from "../../host/manifest.js";
import { PROVIDER_FACTS } from "../../host/providers.js";
import { readTextFile } from "../../host/text-file.js";
import { planRegistry } from "../../templates/registry.js";
import type { Finding } from "../finding.js";
import { isSampleDomain } from "../mail/addresses.js";
import { hasMarketing, type Project, type ProjectRule } from "./project.js";

const SERVERLESS_FILES = [
  "vercel.json",
  ".vercel",
  "netlify.toml",
  "serverless.yml",
  "sst.config.ts",
  "wrangler.jsonc",
];

export const staleRegistry: ProjectRule = async ({ host }) => {
  if (!host?.manifest) return [];
  const stale = (await planRegistry(host)).filter(({ path, content }) => {
    const current = readTextFile(join(host.root, path))?.text ?? "";
    return hashOf(current, "derived") !== hashOf(content ?? "", "derived");
  });
  return stale.map(({ path }) => ({
    severity: "error",
    code: "stale-registry",
    file: path,
    line: 1,
    message: "The registry doesn't match the templates and the config, so a send may not find its template.",
    hint: "Run `email-automater upgrade`.",
  }));
};

export const sampleSender: ProjectRule = ({ config, at }) => {
  if (!isSampleDomain(addressKey(config.provider.from).split("@")[1] ?? "")) return [];
  const message = `The sender, ${config.provider.from}, is a sample address that no provider will verify.`;
  const hint = "Run `email-automater init --from` with an address at your own domain.";
  return [{ severity: "warning", code: "sample-sender", ...at(["provider", "from"]), message, hint }];
};

function unsetSettings({ config, env, host }: Project): [string, string][] {
  const send = host?.manifest?.setup.send;
  const credentials = PROVIDER_FACTS[config.provider.adapter].missingSetting(env);
  const link = unsubscribeLink(env, { address: "a@example.com", issuedAt: 0 });
  const ticks = send?.delay === "cron" || send?.backend === "vercel";
  const store = storeNamed(send?.store);
  const unset: [unknown, string, string][] = [
    [credentials, credentials ?? "", "production sends nothing"],
    [
      hasMarketing(config) && !link,
      "UNSUBSCRIBE_SECRET or UNSUBSCRIBE_BASE_URL (a whole https address)",
      "production holds marketing mail",
    ],
    [ticks && !env.CRON_SECRET?.trim(), "CRON_SECRET", "the tick route is closed, and no delay resumes"],
    [send?.backend === "bullmq" && !env.REDIS_URL, "REDIS_URL", "there is no queue"],
    [send?.backend === "sqs" && !env.EMAIL_SQS_QUEUE_URL, "EMAIL_SQS_QUEUE_URL", "there is no queue"],
    [
      send?.backend === "step-functions" && !env.EMAIL_STATE_MACHINE_ARN,
      "EMAIL_STATE_MACHINE_ARN",
      "no wait is started in Step Functions",
    ],
    [
      store?.requiredScheme !== undefined && !store.acceptsUrl(databaseUrl(env)),
      `EMAIL_DATABASE_URL (a ${store?.requiredScheme} address)`,
      "no run is stored",
    ],
  ];
  return unset.filter(([applies]) => applies).map(([, name, consequence]) => [name, consequence]);
}

/** Only a warning outside production, since a laptop isn't expected to have production's settings. */
export const unsetVariables: ProjectRule = (project) =>
  unsetSettings(project).map(([name, consequence]) => ({
    severity: project.env.NODE_ENV === "production" ? "error" : "warning",
    code: "unset-variable",
    file: ".env",
    message: `${name} is not set here. Without it ${consequence}.`,
    hint: "Set it where the app is deployed.",
  }));

/** Never an error: mail still goes out without a webhook. */
export const closedWebhook: ProjectRule = ({ host, config, env }) => {
  const key = PROVIDER_FACTS[config.provider.adapter].webhookSettings[0]?.key;
  if (!host?.manifest?.setup.send || !key || env[key]?.trim()) return [];
  const message = `${key} is not set here. Without it the webhook is closed, and people who bounce or complain keep getting mail.`;
  const hint = "Add the webhook at your provider, and set this where the app is deployed.";
  return [{ severity: "warning", code: "closed-webhook", file: ".env", message, hint }];
};

export const oldNode: ProjectRule = ({ host }) => {
  const { provider, send } = host?.manifest?.setup ?? {};
  const usesAws = provider === "ses" || send?.backend === "sqs" || send?.backend === "step-functions";
  const node = host && usesAws ? declaredNode(host) : undefined;
  if (!node || node.major >= AWS_SDK_NODE) return [];
  const message = `The app runs on Node ${node.major}, and the AWS SDK's releases after early January 2027 need Node ${AWS_SDK_NODE}.`;
  const hint = `Move to Node ${AWS_SDK_NODE} or later. Until then, keep the @aws-sdk and @smithy packages at the versions in your lockfile.`;
  return [{ severity: "warning", code: "old-node", file: node.file, message, hint }];
};

export const unsuitedSetup: ProjectRule = ({ root, env, host }) => {
  const send = host?.manifest?.setup.send;
  const mark = SERVERLESS_FILES.find((name) => existsSync(join(root, name)));
  if (!send || (!mark && send.delay !== "serverless")) return [];
  const because = `The app is serverless${mark ? ` (${mark})` : ""}`;
  const findings: (Finding | false)[] = [
    !storeNamed(send.store)?.requiredScheme &&
      databaseFile(databaseUrl(env), root) !== undefined && {
        severity: "error",
        code: "unsuited-store",
        file: MANIFEST_FILE,
        message: `${because}, so its disk is temporary, and runs stored in a SQLite file would be lost.`,
        hint: "Run `email-automater send --store postgres`, or set EMAIL_DATABASE_URL to a remote libSQL address.",
      },
    send.delay === "inline" && {
      severity: "error",
      code: "unsuited-delay",
      file: MANIFEST_FILE,
      message: `${because}, so no process stays alive for inline timers.`,
      hint: "Run `email-automater send --delay serverless`.",
    },
  ];
  return findings.filter((finding) => finding !== false);
};
