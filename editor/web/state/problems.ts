import { findProblems } from "../../../core/host/config/validate.js";
import { didYouMean } from "../../../core/host/suggest.js";
import type { Problem } from "../../../scaffolds/runtime/config/check.js";
import { configSchema } from "../../../scaffolds/runtime/config/schema.js";
import type { RenderReply, TemplateInfo } from "../../api.js";
import type { DraftConfig } from "./types.js";

/** A problem, placed where the page shows it. */
export interface Finding {
  /** An error stops a save, and a warning doesn't. */
  severity: "error" | "warning";
  automationId: string | undefined;
  stepId: string | undefined;
  /** From the step or the automation, such as `duration` or `trigger.cron`. */
  field: string;
  message: string;
  hint: string;
}

const PATH = /^(?:automations\[(\d+)\]\.?(?:steps\[(\d+)\]\.?)?)?(.*)$/;
const STRUCTURE = /\.id$|[sS]teps\[\d+\]$|^version$/;
const WRONG_SHAPE = ["invalid_type", "invalid_union", "invalid_value"];

/** A wrong value can be fixed on the page. A wrong shape, or branches that don't form a tree, can't be drawn. */
export function isEditable(json: unknown): json is DraftConfig {
  const issues = configSchema.safeParse(json).error?.issues ?? [];
  if (issues.some(({ code }) => WRONG_SHAPE.includes(code))) return false;
  return !findProblems(json).some(({ path }) => STRUCTURE.test(path));
}

function place(config: DraftConfig, { path, message, hint }: Problem): Finding {
  const [, automationAt, stepAt, field = ""] = PATH.exec(path) ?? [];
  const automation = config.automations?.[Number(automationAt)];
  const where = { automationId: automation?.id, stepId: automation?.steps[Number(stepAt)]?.id, field };
  // A new step's fields are empty, so ask for a value instead of showing the schema's message.
  if (message.endsWith('(found "")')) {
    return { severity: "error", ...where, message: `Fill in the ${field.split(".").at(-1)}`, hint: "" };
  }
  const plain = message.replace(/ \(found .*\)$/, "");
  return { severity: "error", ...where, message: plain, hint: hint.replace("Correct the value.", "").trim() };
}

export function configFindings(config: DraftConfig): Finding[] {
  return findProblems(config).map((problem) => place(config, problem));
}

/** Problems that make a send fail even though the config is valid. */
export function templateFindings(
  { automations = [] }: DraftConfig,
  templates: TemplateInfo[],
  renders: ReadonlyMap<string, RenderReply>,
): Finding[] {
  const names = templates.map(({ name }) => name);
  return automations.flatMap(({ id: automationId, steps }) =>
    steps.flatMap((step): Finding[] => {
      if (step.type !== "send" || step.template === "") return [];
      const warn = (field: string, message: string, hint: string): Finding[] => [
        { severity: "warning", automationId, stepId: step.id, field, message, hint },
      ];
      const template = templates.find(({ name }) => name === step.template);
      const { mail, error } = renders.get(step.template) ?? {};
      if (!template) return warn("template", "There is no such template", didYouMean(step.template, names));
      if (error) return warn("template", "The template has an error", "");
      if (template.placeholder) return warn("template", "Still a placeholder", "Production won't send it.");
      const noSubject = mail && !step.subject && !mail.ownSubject;
      return noSubject
        ? warn("subject", "This mail has no subject", "Give one here, or in the template.")
        : [];
    }),
  );
}

export const findingsAt = (findings: Finding[], field: string): Finding[] =>
  findings.filter((finding) => finding.field === field || finding.field.startsWith(`${field}[`));
