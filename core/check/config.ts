import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import type { Config } from "../../scaffolds/runtime/config/schema.js";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import { readConfigSource } from "../host/config/read.js";
import { findProblems } from "../host/config/validate.js";
import type { Finding } from "./finding.js";
import { type Project, placeFinder } from "./project/project.js";

function keysOf(path: string): (string | number)[] {
  return [...path.matchAll(/\[(\d+)\]|[^.[\]]+/g)].map(([key, index]) => (index ? Number(index) : key));
}

/** The config where there is a valid one, and otherwise all that is wrong with it. */
export function checkConfig(root: string): {
  findings: Finding[];
  valid?: { config: Config; at: Project["at"] };
} {
  const kind = { severity: "error", code: "invalid-config" } as const;
  try {
    const { json, text } = readConfigSource(root);
    const at = placeFinder(text);
    const findings = findProblems(json).map(({ path, message, hint }) => ({
      ...kind,
      ...at(keysOf(path)),
      message: `${path}: ${message}`,
      hint,
    }));
    return findings.length > 0 ? { findings } : { findings, valid: { config: parseConfig(json), at } };
  } catch (error) {
    if (!isEmailError(error)) throw error;
    if (error.code === "no_config") return { findings: [] };
    const { message, hint, details } = error;
    return { findings: [{ ...kind, file: CONFIG_FILE, line: Number(details.line) || 1, message, hint }] };
  }
}
