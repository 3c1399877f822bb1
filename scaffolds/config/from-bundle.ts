import json from "../automations.config.json" with { type: "json" };
import { parseConfig } from "./parse.js";
import type { Config } from "./schema.js";

/** The folder that holds `.email/`. */
export const root: string = process.cwd();

let config: Config | undefined;

/** The config is part of the build, so a change reaches production with the next deployment. */
export function loadConfig(): Config {
  config ??= parseConfig(json);
  return config;
}
