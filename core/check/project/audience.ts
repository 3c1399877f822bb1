import { join } from "node:path";
import { writtenPath } from "../../host/detect/language.js";
import { placeOf } from "../../host/generate/scaffold-paths.js";
import { readTextFile } from "../../host/text-file.js";
import type { ProjectRule } from "./project.js";

/** The hook as Send writes it. */
const UNWRITTEN = /\baudience\(\) \{\s*(\/\/.*\r?\n\s*)*return undefined\b/;

export const noAudience: ProjectRule = ({ host, config, at }) => {
  if (!host?.manifest?.setup.send) return [];
  const hooks = writtenPath(host, placeOf(host, "app/lib/automations.ts"));
  if (!UNWRITTEN.test(readTextFile(join(host.root, hooks))?.text ?? "")) return [];
  return config.automations.flatMap(({ id, trigger, enabled }, index) =>
    trigger.type === "schedule" && !trigger.to && enabled !== false
      ? {
          severity: "error",
          code: "no-audience",
          ...at(["automations", index, "trigger"]),
          message: `The schedule "${id}" has no recipients.`,
          hint: `Give its trigger a "to", or return them from audience() in ${hooks}.`,
        }
      : [],
  );
};
