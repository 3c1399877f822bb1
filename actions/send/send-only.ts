import { posix } from "node:path";
import { readConfig, readConfigSource } from "../../core/host/config/read.js";
import { writtenPath } from "../../core/host/detect/language.js";
import { planRuntime, schemaPath } from "../../core/host/generate/runtime.js";
import type { Host } from "../../core/host/host.js";
import { setJsonValue } from "../../core/host/json-edit.js";
import type { Setup } from "../../core/host/manifest.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import type { Result } from "../action.js";
import { wrongCall } from "../question.js";

/** An app with no engine has no schema file, so the config's `$schema` leaves and comes back with it. */
export function planSchemaLink({ root, layout, manifest }: Host, hasSchema: boolean): FileChange[] {
  const { json, text } = readConfigSource(root);
  const link = `./${schemaPath(layout)}`;
  const changes = hasSchema ? manifest?.setup.sendOnly && json.$schema === undefined : json.$schema === link;
  if (!changes) return [];
  const content = setJsonValue(text, ["$schema"], hasSchema ? link : undefined, { sorted: true });
  return [{ path: CONFIG_FILE, content, policy: "merged" }];
}

/** `send --delay none`: `sendEmail`, with no engine, database or route. */
export function sendOnly(host: Host, setup: Setup, engineFlag: string | undefined): Result {
  if (engineFlag) throw wrongCall(`--delay none takes no --${engineFlag}.`, "Leave one of the two out.");
  if (setup.send) {
    throw wrongCall(
      "This app has the engine already, and --delay none would leave its routes, hooks and waiting runs behind.",
      "Keep the engine: sendEmail works as it is. With --delay cron, nothing runs in the background.",
    );
  }
  const { plan } = planRuntime(host, { ...setup, sendOnly: true });
  const file = writtenPath(host, posix.join(setup.layout.lib, "email.ts"));
  const idle = readConfig(host.root).config.automations.length > 0;
  return {
    plan: { ...plan, files: [...plan.files, ...planSchemaLink(host, false)] },
    data: { delay: "none", instructions: [] },
    warnings: idle
      ? ["The config has automations, which won't run. For those, run send with another --delay."]
      : [],
    next: `Call sendEmail({ to, template, props }) from ${file}. Give your app the settings in .env.example.`,
  };
}
