import { isRecord, readPath } from "../mail/data.js";
import { EmailError, messageOf } from "../mail/errors.js";
import { checkAutomation, checkIds, type Problem, type Report } from "./check.js";
import { CONFIG_FILE } from "./file.js";
import { automationSchema, CONFIG_VERSION, type Config, configSchema, type RunningConfig } from "./schema.js";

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

/** Replaces an invalid automation. Its runs are paused, but still end on its exit events. */
function switchedOff(json: unknown, path: string, problems: Problem[]): RunningConfig["automations"][number] {
  const { id, trigger, exitOn } = automationSchema.shape;
  return {
    id: id.safeParse(readPath(json, "id")).data ?? path,
    trigger: trigger.safeParse(readPath(json, "trigger")).data ?? { type: "manual" },
    exitOn: exitOn.safeParse(readPath(json, "exitOn")).data,
    enabled: false,
    steps: [],
    invalid: messageOf(invalidConfig(problems)),
  };
}

/** As `parseConfig`, but an invalid automation is switched off, and the others still run. */
export function parseRunningConfig(json: unknown): RunningConfig {
  if (!isRecord(json) || !Array.isArray(json.automations)) return parseConfig(json);
  const settings = parseConfig({ ...json, automations: [] });
  const problems = configProblems(json);
  const automations = json.automations.map((item, index) => {
    const path = `automations[${index}]`;
    const own = problems.filter((problem) => problem.path.startsWith(path));
    return own.length > 0 ? switchedOff(item, path, own) : automationSchema.parse(item);
  });
  return { ...settings, automations };
}
