import { readPath } from "../runtime/data.js";
import { EmailError } from "../runtime/errors.js";
import { checkAutomation, checkIds, type Problem, type Report } from "./check.js";
import { CONFIG_FILE } from "./file.js";
import { automationSchema, CONFIG_VERSION, type Config, configSchema } from "./schema.js";

export const SCHEMA_HINT = "Correct the value.";

export function jsonPath(keys: readonly PropertyKey[]): string {
  const parts = keys.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`));
  return parts.join("").replace(/^\./, "");
}

/** Everything that is wrong with a config. */
export function configProblems(json: unknown): Problem[] {
  const version = readPath(json, "version");
  if (typeof version === "number" && version > CONFIG_VERSION) {
    const message = `Format ${version} is newer than this code, which reads format ${CONFIG_VERSION}`;
    return [{ path: "version", message, hint: "Update email-automater, and run its upgrade command." }];
  }
  const problems: Problem[] = [];
  const report: Report = (path, message, hint) => void problems.push({ path, message, hint });
  for (const issue of configSchema.safeParse(json).error?.issues ?? []) {
    report(jsonPath(issue.path), issue.message, SCHEMA_HINT);
  }
  const list = readPath(json, "automations");
  const automations = Array.isArray(list) ? list.map((item) => automationSchema.safeParse(item).data) : [];
  const ids = automations.map((automation) => automation?.id);
  checkIds(ids, "automations", report);
  for (const [index, automation] of automations.entries()) {
    if (!automation) continue;
    checkAutomation(automation, (path, ...rest) => report(`automations[${index}].${path}`, ...rest));
  }
  return problems;
}

export function invalidConfig(problems: Problem[], file: string = CONFIG_FILE): EmailError {
  const shown = problems.slice(0, 10);
  const lines = shown.map(({ path, message }) => (path ? `${path}: ${message}.` : `${message}.`));
  if (problems.length > shown.length) lines.push(`And ${problems.length - shown.length} more.`);
  const message = [`${file} is not valid:`, ...lines].join(lines.length > 1 ? "\n  " : " ");
  const hints = new Set(shown.map((problem) => problem.hint));
  return new EmailError("invalid_config", message, [...hints].join(" "), { problems });
}

export function parseConfig(json: unknown): Config {
  const problems = configProblems(json);
  if (problems.length > 0) throw invalidConfig(problems);
  return configSchema.parse(json);
}
