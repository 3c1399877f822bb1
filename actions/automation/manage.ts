import { describeTrigger } from "../../core/host/config/describe.js";
import { automationById, readConfig } from "../../core/host/config/read.js";
import { removeAutomation } from "../../core/host/config/write.js";
import { findHost } from "../../core/host/detect/index.js";
import { defineAction } from "../action.js";
import { plural, table } from "../table.js";
import { drawAutomation } from "./draw.js";
import { id, idChoices } from "./questions.js";
import { missingTemplates, templatesOf } from "./templates.js";

export const list = defineAction({
  summary: "List the automations.",
  questions: {},
  async run({ cwd }) {
    const { automations } = readConfig(cwd).config;
    const rows = automations.map(({ id, trigger, steps, enabled }) => [
      id,
      describeTrigger(trigger),
      plural(steps.length, "step"),
      enabled === false ? "switched off" : "",
    ]);
    if (rows.length > 0) return { data: { automations }, text: table(rows) };
    return {
      data: { automations },
      text: "There are no automations yet.",
      next: "Add one with `email-automater automation`.",
    };
  },
});

export const show = defineAction({
  summary: "Draw an automation's flow.",
  questions: { id },
  async run({ cwd, terminal }, answers) {
    const { config } = readConfig(cwd);
    const automation = automationById(config, (await answers.need({ id: idChoices(config) })).id);
    const drawing = drawAutomation(automation, config.frequencyCap, terminal.paint);
    const host = findHost(cwd);
    const missing = host ? missingTemplates(automation, templatesOf(host)) : [];
    return { data: { automation, drawing }, text: drawing, warnings: missing.map(({ message }) => message) };
  },
});

export const remove = defineAction({
  summary: "Remove an automation. Its templates stay.",
  writes: true,
  questions: { id },
  async run({ cwd }, answers) {
    // With an id, the config needn't be valid: this may be the automation that breaks it.
    const id = answers.given.id ?? (await answers.need({ id: idChoices(readConfig(cwd).config) })).id;
    return {
      plan: { files: [removeAutomation(cwd, id)] },
      data: { id },
      text: 'Its live runs are cancelled once the app has this config. To pause them instead, keep it with "enabled": false.',
    };
  },
});
