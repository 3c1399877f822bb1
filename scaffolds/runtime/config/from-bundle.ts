import configJson from "../../automations.config.json" with { type: "json" };
import { parseRunningConfig } from "./parse.js";
import type { RunningConfig } from "./schema.js";

/** The folder that holds `.email/`. */
export const root: string = process.cwd();

let config: RunningConfig | undefined;

/** The config is part of the build, so a change reaches production with the next deployment. */
export function loadConfig(): RunningConfig {
  config ??= parseRunningConfig(configJson);
  return config;
}
