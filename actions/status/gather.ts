import { existsSync } from "node:fs";
import { join } from "node:path";
import { advisoriesFor } from "../../core/host/detect/advisories.js";
import { findHost } from "../../core/host/detect/index.js";
import { moduleSystemOf } from "../../core/host/detect/module-system.js";
import { detectPackageManager } from "../../core/host/detect/package-manager.js";
import { ROUTE_SETTINGS, type Setting } from "../../core/host/generate/env-example.js";
import { currentGenerator, downgradeError } from "../../core/host/generate/generator.js";
import { DATABASE_SETTING, storeNamed } from "../../core/host/generate/stores.js";
import type { Host } from "../../core/host/host.js";
import { importProvider } from "../../core/host/import-provider.js";
import { EDITED_VENDOR_HINT, hashOf, isOurs, type Layout, type SendSetup } from "../../core/host/manifest.js";
import { hostPath } from "../../core/host/paths.js";
import { nextStep, progressOf } from "../../core/host/progress.js";
import { readTextFile } from "../../core/host/text-file.js";
import { listTemplates } from "../../core/templates/list.js";
import { unresolvedAliases } from "../../core/templates/unresolved-aliases.js";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { outboxIsForced } from "../../scaffolds/runtime/mail/outbox.js";

export interface Status {
  framework: string | null;
  packageManager: string;
  moduleSystem: string | null;
  language: string | null;
  layout: Layout | null;
  provider: ProviderName | null;
  from: string | null;
  /** Names only: a value is never shown. */
  settings: { set: string[]; unset: string[] };
  /** `EMAIL_OUTBOX` keeps all mail on this machine. */
  outbox: boolean;
  templates: { name: string; file: string; placeholder: boolean }[];
  placeholders: string[];
  automations: { id: string; name: string | null; trigger: unknown; steps: number; enabled: boolean }[];
  generated: {
    runtime: boolean;
    /** False for an ejected runtime, which `upgrade --vendor` turns into a few modules. */
    vendored: boolean;
    send: SendSetup | null;
    /** After `send --delay none`. */
    sendOnly: boolean;
    edited: string[];
    missing: string[];
    upgradeWaiting: boolean;
  };
  problems: { message: string; hint: string }[];
  next: { action: string; why: string } | null;
}

type ConfigFacts = Pick<Status, "provider" | "from" | "automations" | "problems">;

async function configFacts(root: string): Promise<ConfigFacts> {
  const none = { provider: null, from: null, automations: [], problems: [] };
  if (!existsSync(join(root, CONFIG_FILE))) return none;
  try {
    const { provider, automations } = (await import("../../core/host/config/read.js")).readConfig(
      root,
    ).config;
    return {
      provider: provider.adapter,
      from: provider.from,
      automations: automations.map(({ id, name = null, trigger, steps, enabled = true }) => ({
        id,
        name,
        trigger,
        steps: steps.length,
        enabled,
      })),
      problems: [],
    };
  } catch (error) {
    if (!isEmailError(error)) throw error;
    return { ...none, problems: [{ message: error.message, hint: error.hint }] };
  }
}

function generatedFacts(root: string, host: Host | undefined): Status["generated"] {
  const manifest = host?.manifest;
  const files = Object.entries(manifest?.files ?? {})
    .filter(([, { policy }]) => isOurs(policy))
    .map(([path, entry]) => ({ path, ...entry, text: readTextFile(join(root, path))?.text }));
  return {
    runtime: manifest !== undefined,
    vendored: manifest?.setup.vendored === true,
    send: manifest?.setup.send ?? null,
    sendOnly: manifest?.setup.sendOnly === true,
    edited: files
      .filter(({ text, policy, hash }) => text !== undefined && hashOf(text, policy) !== hash)
      .map(({ path }) => path),
    missing: files.filter(({ text }) => text === undefined).map(({ path }) => path),
    upgradeWaiting:
      manifest !== undefined &&
      !downgradeError(manifest) &&
      manifest.generator?.fingerprint !== currentGenerator().fingerprint,
  };
}

async function backendSettings({ store, backend }: SendSetup): Promise<Setting[]> {
  const strategies = backend ? (await import("../../core/host/generate/delays/index.js")).STRATEGIES : [];
  const own = strategies.find(({ name }) => name === backend)?.settings ?? [];
  return storeNamed(store)?.requiredScheme ? [DATABASE_SETTING, ...own] : own;
}

async function settingFacts(
  provider: ProviderName | null,
  host: Host | undefined,
  env: Env,
): Promise<Status["settings"]> {
  const facts = provider && (await importProvider(provider));
  const send = host?.manifest?.setup.send;
  const sending = send
    ? [...ROUTE_SETTINGS, ...(facts?.webhook?.settings ?? []), ...(await backendSettings(send))]
    : [];
  const keys = [...new Set([...(facts?.settings ?? []), ...sending].map(({ key }) => key))];
  return { set: keys.filter((key) => env[key]), unset: keys.filter((key) => !env[key]) };
}

export async function gatherStatus(root: string, env: Env): Promise<Status> {
  const host = findHost(root);
  const { problems, ...config } = await configFacts(root);
  const generated = generatedFacts(root, host);
  const templates = listTemplates(join(root, host?.layout.templates ?? "emails"));
  const isComplete = generated.sendOnly && config.automations.length === 0;
  const step = problems.length === 0 && !isComplete ? nextStep(progressOf(root, host)) : undefined;
  const upgrade = "Run `email-automater upgrade`.";
  const built = host?.manifest?.setup.provider;
  if (!host)
    problems.push({
      message: `There is no package.json in ${root}.`,
      hint: "Name the app's folder with --cwd.",
    });
  if (built && config.provider && built !== config.provider) {
    problems.push({
      message: `The config names ${config.provider}, but the code is for ${built}.`,
      hint: upgrade,
    });
  }
  if (generated.missing.length > 0) {
    problems.push({
      message: `Generated files are missing: ${generated.missing.join(", ")}.`,
      hint: upgrade,
    });
  }
  for (const path of generated.edited.filter((path) => host?.manifest?.files[path]?.policy === "vendored")) {
    problems.push({
      message: `${path} has been edited, so an upgrade can't replace it.`,
      hint: EDITED_VENDOR_HINT,
    });
  }
  const downgrade = downgradeError(host?.manifest);
  if (downgrade) problems.push({ message: downgrade.message, hint: downgrade.hint });
  if (host) {
    problems.unshift(...advisoriesFor(host).map(({ message, hint }) => ({ message, hint })));
    problems.push(...unresolvedAliases(host));
  }
  return {
    framework: host?.framework ?? null,
    packageManager: await detectPackageManager(root),
    moduleSystem: host ? moduleSystemOf(host) : null,
    language: host?.language ?? null,
    layout: host?.layout ?? null,
    ...config,
    settings: await settingFacts(config.provider, host, env),
    outbox: outboxIsForced(env),
    templates: templates.map((template) => ({ ...template, file: hostPath(root, template.file) })),
    placeholders: templates.filter(({ placeholder }) => placeholder).map(({ name }) => name),
    generated,
    problems,
    next: step
      ? {
          action: step.action,
          why:
            generated.sendOnly && step.action === "send"
              ? "No code runs the automations."
              : `${step.because}.`,
        }
      : null,
  };
}
