import type { RunningConfig } from "../config/schema.js";
import { EmailError } from "../mail/errors.js";

export function findAutomation(config: RunningConfig, id: string): RunningConfig["automations"][number] {
  const found = config.automations.find((automation) => automation.id === id);
  if (found) return found;
  const ids = config.automations.map((automation) => automation.id).join(", ");
  throw new EmailError(
    "unknown_automation",
    `There is no automation ${JSON.stringify(id)}.`,
    ids ? `The config has: ${ids}.` : "Add one with: email-automater automation",
  );
}
