import { createHash } from "node:crypto";
import { type ConfigSource, readConfigSource } from "../../core/host/config/read.js";
import { updateJsonText } from "../../core/host/config/update-text.js";
import { validConfig } from "../../core/host/config/validate.js";
import { checkWritable, writeAtomically } from "../../core/host/plan/transaction.js";
import { encodeText, PLAIN_STYLE, readTextFile } from "../../core/host/text-file.js";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import { CONFIG_VERSION } from "../../scaffolds/runtime/config/schema.js";
import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Project } from "./project.js";
import { SAMPLE_CONFIG } from "./sample.js";

export const etagOf = (text: string): string =>
  `"${createHash("sha256").update(text).digest("hex").slice(0, 32)}"`;

/** The file as it is written, or the sample where there is none. */
export function shownConfig(project: Project): ConfigSource {
  return project.isSample() ? { json: SAMPLE_CONFIG, text: "" } : readConfigSource(project.root);
}

export function checkConfigWritable(root: string): void {
  checkWritable(root, [{ action: "update", path: CONFIG_FILE, content: "", style: PLAIN_STYLE }]);
}

function fileToChange(root: string, mayHaveFaults: boolean): ConfigSource {
  try {
    const source = readConfigSource(root);
    if (!mayHaveFaults || Number(source.json.version) > CONFIG_VERSION) validConfig(source.json);
    return source;
  } catch (error) {
    if (!isEmailError(error) || error.code === "no_config") throw error;
    const message = `The file on disk is broken, so it is left as it is. ${error.message}`;
    throw new EmailError("broken_config", message, error.hint);
  }
}

/** Gives the new ETag. It never waits, so that nothing comes between the comparison and the write. */
export function saveConfig(
  { root, configFile }: Project,
  json: unknown,
  ifMatch: string | undefined,
): string {
  validConfig(json);
  // Only a caller that shows that it has seen a file's faults may mend them.
  const seen = ifMatch !== undefined && ifMatch !== "*";
  const current = fileToChange(root, seen);
  if (seen && ifMatch !== etagOf(current.text)) {
    const hint = "Load it again, and make your change to that.";
    throw new EmailError("stale", `${CONFIG_FILE} has changed since it was loaded.`, hint);
  }
  const text = updateJsonText(current.text, json);
  if (text !== current.text) {
    checkConfigWritable(root);
    writeAtomically(configFile, encodeText(text, readTextFile(configFile)?.style ?? PLAIN_STYLE));
  }
  return etagOf(text);
}

/** The host's registry types its event names. A failure here doesn't undo a save, so it is given as a warning. */
export async function refreshRegistry(root: string): Promise<string | undefined> {
  try {
    const { findHost } = await import("../../core/host/detect/index.js");
    const { applyPlan } = await import("../../core/host/plan/apply.js");
    const host = findHost(root);
    if (host?.manifest) await applyPlan(host, { files: [] });
    return undefined;
  } catch (error) {
    return `The config is saved, but the template registry is not refreshed. ${messageOf(error)}`;
  }
}
