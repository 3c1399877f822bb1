import { existsSync } from "node:fs";
import { join } from "node:path";
import { readConfigSource } from "../../core/host/config/read.js";
import { validConfig } from "../../core/host/config/validate.js";
import { newConfig, setProvider } from "../../core/host/config/write.js";
import { advisoryWarnings } from "../../core/host/detect/advisories.js";
import { detectHost } from "../../core/host/detect/index.js";
import { moduleSystemOf } from "../../core/host/detect/module-system.js";
import { declaredRange } from "../../core/host/detect/package-json.js";
import { detectPackageManager } from "../../core/host/detect/package-manager.js";
import { refuseOldTypeScript } from "../../core/host/detect/typescript-version.js";
import { workspaceApps } from "../../core/host/detect/workspace.js";
import { planRuntime, schemaPath } from "../../core/host/generate/runtime.js";
import type { Host } from "../../core/host/host.js";
import { PROVIDER_FACTS } from "../../core/host/providers.js";
import { withVendored } from "../../core/host/setup.js";
import { aliasWarnings } from "../../core/templates/unresolved-aliases.js";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import { PROVIDERS, type ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import { isRecord } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { planExistingTemplates } from "./existing-templates.js";
import { fromWords, questions, sampleSender } from "./questions.js";
import { planStarters } from "./starters.js";

async function refuseWorkspaceRoot(host: Host): Promise<void> {
  const candidates = await workspaceApps(host);
  if (!candidates) return;
  const hint = candidates.length
    ? `Run init in the app that sends mail: ${candidates.map((dir) => `--cwd ${dir}`).join(", or ")}.`
    : "Run init in the folder of the app that sends mail.";
  const apps = candidates.length ? ` Its apps: ${candidates.join(", ")}.` : "";
  throw new EmailError("workspace_root", `This is a workspace's root, not an app.${apps}`, hint, {
    candidates,
  });
}

function likelyProvider({ packageJson }: Host): ProviderName {
  const inUse = (name: ProviderName): boolean =>
    PROVIDER_FACTS[name].packages.some((entry) => declaredRange(packageJson, entry));
  return PROVIDERS.find(inUse) ?? "resend";
}

interface Sender {
  provider: ProviderName;
  from: string;
}

/** Only the result has to be valid, so that a flag can mend a bad value. */
function changedSender(root: string, given: Partial<Sender>): Sender {
  const { json } = readConfigSource(root);
  const old = isRecord(json.provider) ? json.provider : {};
  const wanted = { ...old, adapter: given.provider ?? old.adapter, from: given.from ?? old.from };
  const { adapter, from } = validConfig({ ...json, provider: wanted }).provider;
  return { provider: adapter, from };
}

export const action = defineAction({
  summary:
    "Add email to an app: the config, starter templates and the runtime. Run it again to switch provider.",
  writes: true,
  questions,
  fromWords,
  async run({ cwd, force }, answers) {
    const detected = detectHost(cwd);
    if (!detected.manifest && !force) {
      await refuseWorkspaceRoot(detected);
      refuseOldTypeScript(detected);
    }
    const before = existsSync(join(cwd, CONFIG_FILE));
    const { provider, from } = before
      ? changedSender(cwd, answers.given)
      : await answers.need({
          provider: { default: likelyProvider(detected) },
          from: { default: sampleSender(detected.brand) },
        });

    const host = { ...detected, components: answers.given.components ?? detected.components };
    const { components, layout, framework } = host;
    const setup = { ...host.manifest?.setup, provider, components, layout };
    const { plan } = planRuntime(host, withVendored(setup, host.vendored && !answers.given.eject));
    const sender = { adapter: provider, from };
    const config = before
      ? setProvider(cwd, sender)
      : newConfig({ ...sender, schemaPath: schemaPath(layout) });
    const existing = await planExistingTemplates(host);
    const starters = planStarters(host, from, existing.files);
    const files = [config, ...existing.files, ...starters.files, ...plan.files];

    const packageManager = await detectPackageManager(cwd);
    const sample = /@example\.com>?$/.test(from)
      ? [
          `${from} is a sample sender. Before real mail goes out, run init --from with an address at your own domain.`,
        ]
      : [];
    return {
      plan: { ...plan, files },
      data: {
        provider,
        from,
        framework,
        packageManager,
        language: host.language,
        moduleSystem: moduleSystemOf(host),
        components,
        layout,
      },
      text: `Until ${PROVIDER_FACTS[provider].settings[0]?.key} is set, mail lands in .email/outbox/.`,
      warnings: [
        ...advisoryWarnings(host),
        ...existing.warnings,
        ...starters.warnings,
        ...aliasWarnings(host),
        ...sample,
      ],
      next:
        host.manifest?.setup.send || host.manifest?.setup.sendOnly
          ? "Give your app the settings in .env.example."
          : "Make a template with `email-automater template`, or a sequence with `email-automater automation`.",
    };
  },
});
