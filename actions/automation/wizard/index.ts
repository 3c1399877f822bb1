import { freeId, slug } from "../../../core/host/config/ids.js";
import { readConfig } from "../../../core/host/config/read.js";
import { updateJsonText } from "../../../core/host/config/update-text.js";
import { addAutomation } from "../../../core/host/config/write.js";
import { detectHost } from "../../../core/host/detect/index.js";
import { checkTemplateName } from "../../../core/templates/name.js";
import type { Automation, Step } from "../../../scaffolds/runtime/config/schema.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Context, Result } from "../../action.js";
import { drawAutomation } from "../draw.js";
import { saved } from "../save.js";
import { hostTemplatesDir, missingTemplates, templatesOf } from "../templates.js";
import { createAsk } from "./ask.js";
import { askSettings } from "./settings.js";
import { askSteps } from "./steps.js";
import { askTrigger } from "./trigger.js";

export async function runWizard({ cwd, terminal }: Context): Promise<Result> {
  const { config } = readConfig(cwd);
  const host = detectHost(cwd);
  const ask = createAsk(terminal);

  const name = await ask.text("What is the automation called?", String);
  const taken = config.automations.map(({ id }) => id);
  const trigger = await askTrigger(ask);
  const steps: Step[] = [];
  await askSteps({
    ask,
    steps,
    templates: templatesOf(host).map((template) => template.name),
    parseTemplateName: (typed) => checkTemplateName(typed, hostTemplatesDir(host)),
  });
  const { frequencyCap, ...settings } = await askSettings(ask);
  const automation: Automation = {
    id: freeId(slug(name) || "automation", taken),
    name,
    trigger,
    ...settings,
    steps,
  };

  const missing = missingTemplates(automation, templatesOf(host));
  terminal.say(`\n${drawAutomation(automation, frequencyCap ?? config.frequencyCap, terminal.paint)}\n`);
  const extra =
    missing.length > 0
      ? `, with a placeholder for ${missing.map((template) => template.name).join(", ")}`
      : "";
  if (!(await ask.confirm(`Save it${extra}?`, true)))
    throw new EmailError("cancelled", "Nothing was changed.", "");

  // The file is read again here, because it may have changed while the person was answering.
  const change = addAutomation(cwd, automation);
  if (frequencyCap) {
    const { automations, ...rest } = JSON.parse(change.content);
    change.content = updateJsonText(change.content, { ...rest, frequencyCap, automations });
  }
  return saved(host, automation, [change], missing);
}
