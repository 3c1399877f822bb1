import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { findHost } from "../host/detect/index.js";
import { findTemplate, templatesDir } from "../templates/find.js";
import { listTemplates } from "../templates/list.js";
import { requiredProps } from "../templates/props.js";
import { checkConfig } from "./config.js";
import { checkDns, type DnsOptions } from "./dns.js";
import type { Finding } from "./finding.js";
import {
  uncheckedAddresses,
  unsubscribeAddress,
  vercelCron,
  webhookAddress,
  workerOptOuts,
} from "./project/addresses.js";
import {
  closedWebhook,
  oldNode,
  sampleSender,
  staleRegistry,
  unsetVariables,
  unsuitedSetup,
} from "./project/deployment.js";
import { editedVendor, noEngine, unfinishedUpgrade, unsafeCode } from "./project/generated.js";
import { noAudience } from "./project/hooks.js";
import { nextMiddleware } from "./project/middleware.js";
import { notWired, routesNotBuilt, svelteKitOriginCheck } from "./project/mount.js";
import type { Project, ProjectRule } from "./project/project.js";
import { missingProps } from "./project/props.js";
import { unreachableSteps } from "./project/reach.js";
import { sendSteps } from "./project/sends.js";
import { checkTemplate } from "./template.js";

export type { Finding };

const PROJECT_RULES: ProjectRule[] = [
  sendSteps,
  missingProps,
  unreachableSteps,
  staleRegistry,
  noAudience,
  sampleSender,
  unsetVariables,
  unsuitedSetup,
  closedWebhook,
  oldNode,
  unsafeCode,
  unfinishedUpgrade,
  editedVendor,
  noEngine,
  routesNotBuilt,
  notWired,
  nextMiddleware,
  svelteKitOriginCheck,
  vercelCron,
  unsubscribeAddress,
  webhookAddress,
  uncheckedAddresses,
  workerOptOuts,
];

export interface CheckOptions {
  /** Only these templates, and not the project. */
  names?: string[] | undefined;
  templateDir?: string | undefined;
  /** Codes to ignore, in addition to the config's `check.ignore`. */
  ignore?: string[] | undefined;
  dns?: DnsOptions | undefined;
}

/** Errors come first. A finding in a shared layout is listed once, however many templates use it. */
function sortAndDedupe(findings: Finding[], ignored: string[]): Finding[] {
  const unique = new Map(
    findings.map((finding) => [[finding.file, finding.line, finding.message].join(), finding]),
  );
  return [...unique.values()]
    .filter(({ code }) => !ignored.includes(code))
    .sort(
      (a, b) =>
        a.severity.localeCompare(b.severity) || a.file.localeCompare(b.file) || (a.line ?? 0) - (b.line ?? 0),
    );
}

export async function check(
  root: string,
  env: Env,
  options: CheckOptions = {},
): Promise<{ problems: Finding[]; templates: string[] }> {
  const { names, templateDir, dns, ignore = [] } = options;
  const dir = templatesDir(root, templateDir);
  const files = names?.map((name) => findTemplate(dir, name)) ?? listTemplates(dir);
  const { valid, findings: configFindings } = checkConfig(root);
  const wholeProject = !names && dir === templatesDir(root);
  const findings = wholeProject ? configFindings : [];
  if (files.length === 0 && !valid && findings.length === 0) {
    const hint = "Name the folder with --template-dir, or run `email-automater init`.";
    throw new EmailError(
      "nothing_to_check",
      `There is no config, and there are no templates in ${dir}.`,
      hint,
    );
  }

  const required = requiredProps(files.map(({ file }) => file));
  const templates: Project["templates"] = new Map();
  for (const found of files) {
    const checked = await checkTemplate(found, { root, env, required: required.get(found.file) ?? [] });
    findings.push(...checked.findings);
    templates.set(found.name, { ...checked.facts, placeholder: found.placeholder });
  }
  if (valid && wholeProject) {
    const project = { ...valid, root, env, host: findHost(root), templatesDir: dir, templates };
    for (const rule of PROJECT_RULES) findings.push(...(await rule(project)));
  }
  if (dns && valid) {
    const { from, adapter } = valid.config.provider;
    findings.push(...(await checkDns(addressKey(from), adapter, valid.at(["provider", "from"]), dns)));
  } else if (dns && configFindings.length === 0) {
    throw new EmailError(
      "no_config",
      "--dns checks the config's sender, and there is no config.",
      "Run `email-automater init` first.",
    );
  }
  const problems = sortAndDedupe(findings, [...ignore, ...(valid?.config.check?.ignore ?? [])]);
  return { problems, templates: [...templates.keys()] };
}
