import { join } from "node:path";
import type { FileChange } from "../plan/plan.js";
import { readTextFile } from "../text-file.js";

export interface Setting {
  key: string;
  about: string;
  value?: string;
}

export const ROUTE_SETTINGS: Setting[] = [
  { key: "EMAIL_AUTOMATION_SECRET", about: "Opens POST /api/automations to this bearer token" },
  { key: "CRON_SECRET", about: "Opens /api/automations/tick to this bearer token" },
  {
    key: "UNSUBSCRIBE_BASE_URL",
    about: "https://YOUR-APP/api/automations/unsubscribe; marketing mail needs it",
  },
  { key: "UNSUBSCRIBE_SECRET", about: "Signs unsubscribe links: a long random string" },
];

export function appended(root: string, path: string, lacking: (text: string) => string[]): FileChange[] {
  const text = readTextFile(join(root, path))?.text ?? "";
  const lines = lacking(text);
  if (lines.length === 0) return [];
  const gap = text === "" ? "" : text.endsWith("\n") ? "\n" : "\n\n";
  return [{ path, content: `${text}${gap}${lines.join("\n")}\n`, policy: "merged" }];
}

/** `.env.example` gains only the keys that it lacks. One that is there as a comment counts. */
export function planEnvExample(root: string, settings: Setting[]): FileChange[] {
  return appended(root, ".env.example", (text) =>
    settings
      .filter(({ key }) => !new RegExp(`^[# \\t]*(export\\s+)?${key}\\s*[=:]`, "m").test(text))
      .flatMap(({ key, about, value = "" }) => [`# ${about}`, `${key}=${value}`]),
  );
}
