import { EmailError } from "../runtime/errors.js";
import { type Config, configSchema } from "./schema.js";

export const CONFIG_FILE = "automations.config.json";

export function parseConfig(json: unknown): Config {
  const result = configSchema.safeParse(json);
  if (result.success) return result.data;
  const problems = result.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`);
  throw new EmailError("invalid_config", `${CONFIG_FILE}: ${problems.join("; ")}`, "Correct the file.");
}
