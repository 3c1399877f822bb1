import { join } from "node:path";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import type { Automation, Config } from "../../../scaffolds/runtime/config/schema.js";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "../json.js";
import { didYouMean } from "../suggest.js";
import { readTextFile } from "../text-file.js";
import { validConfig } from "./validate.js";

export interface ConfigSource {
  /** As written: with unknown keys, and without defaults. */
  json: Data;
  /** With no byte-order mark, and LF line ends. */
  text: string;
}

export interface ConfigFile extends ConfigSource {
  config: Config;
}

function findSource(root: string): ConfigSource | undefined {
  const file = readTextFile(join(root, CONFIG_FILE));
  if (!file) return undefined;
  const json = parseJson(file.text, CONFIG_FILE);
  // For anything but an object, validation throws and says what is wrong.
  return { json: isRecord(json) ? json : validConfig(json), text: file.text };
}

/** The file as JSON, not yet validated: a change may be about to fix it. */
export function readConfigSource(root: string): ConfigSource {
  const source = findSource(root);
  if (source) return source;
  throw new EmailError(
    "no_config",
    `There is no ${CONFIG_FILE} in ${root}.`,
    "Run `email-automater init` first.",
  );
}

export function readConfig(root: string): ConfigFile {
  const source = readConfigSource(root);
  return { ...source, config: validConfig(source.json) };
}

/** Undefined when there is no config. One that is broken still throws. */
export function findConfig(root: string): ConfigFile | undefined {
  const source = findSource(root);
  return source && { ...source, config: validConfig(source.json) };
}

export function unknownAutomation(id: string, ids: string[]): EmailError {
  const hint =
    ids.length > 0
      ? `${didYouMean(id, ids)}The config has: ${ids.slice(0, 20).join(", ")}.`
      : "The config has none yet: add one with `email-automater automation`.";
  return new EmailError("unknown_automation", `No automation has the id ${JSON.stringify(id)}.`, hint);
}

export function automationById({ automations }: Config, id: string): Automation {
  const automation = automations.find((candidate) => candidate.id === id);
  if (automation) return automation;
  const ids = automations.map((candidate) => candidate.id);
  throw unknownAutomation(id, ids);
}
