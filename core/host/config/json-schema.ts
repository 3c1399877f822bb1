import * as z from "zod/v4";
import { configSchema } from "../../../scaffolds/runtime/config/schema.js";
import { isRecord, readPath } from "../../../scaffolds/runtime/mail/data.js";
import { formatJson } from "./format-json.js";

/**
 * Keyed by `owner.key` or by the key alone. The owner is a trigger's type, or else the enclosing key.
 * A step's fields are described in its own schema.
 */
const DESCRIPTIONS: Record<string, string> = {
  version: "The format of this file. 1 when left out.",
  provider: "Who delivers the mail, and as whom.",
  adapter: "The provider. To switch, run init again, which also writes its code.",
  "provider.from": "The sender: hello@example.com or Acme <hello@example.com>.",
  replyTo: "Where replies go, when not to the sender.",
  frequencyCap: "Limits marketing mail for each recipient. A send over the cap is postponed.",
  max: "The most mails within `per`.",
  per: "The period that the cap counts over, such as 1d or 1w.",
  check: "Settings of the check command.",
  ignore: "Codes of findings to leave out, such as low-contrast.",
  automations: "The sequences.",
  "automations.id": "Names the automation in code, commands and stored runs. Changing it cancels live runs.",
  name: "A title for people.",
  enabled: "false starts no run, and pauses the live ones.",
  kind: "marketing (default) gets unsubscribe headers, windows and caps. transactional ignores opt-outs.",
  topic: "What a recipient can unsubscribe from without leaving all marketing mail.",
  trigger: "What starts a run.",
  "event.type": "Starts when your code calls trigger() with the event.",
  "event.event": "The event's name, such as user.signup.",
  "schedule.type": "Starts at the times that `cron` gives.",
  cron: 'Minute, hour, day, month and weekday: "0 9 * * 1" is Mondays at 09:00.',
  "schedule.timezone": "The time zone of `cron`, such as Europe/Berlin. UTC when left out.",
  "schedule.to": "The recipients. When left out, the audience hook gives them.",
  "manual.type": "Starts only when your code calls executeAutomation().",
  exitOn: "Events that end this recipient's run, such as order.paid.",
  reentry: "May a recipient start again? after-finish by default, and always for transactional mail.",
  key: "A field, such as order.id. A recipient gets a separate run for each of its values.",
  sendWindow: "Sends wait for these days and hours, in the recipient's time zone.",
  days: "The days on which mail may go. Every day when left out.",
  "sendWindow.from": "When the window opens, as HH:MM.",
  "sendWindow.to": "When the window closes, as HH:MM.",
  "sendWindow.timezone": "Used when the data has no valid time zone. UTC when left out.",
  timezoneField: "The field that holds the recipient's time zone, such as user.timezone.",
  "automations.steps": "Carried out in order. A step that a branch names runs only in that branch.",
};

function describe(schema: unknown, parent: string): void {
  if (!isRecord(schema)) return;
  for (const inner of [schema.items, schema.oneOf, schema.anyOf].flat()) describe(inner, parent);
  const owner = readPath(schema, "properties.type.const") ?? parent;
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    property.description ??= DESCRIPTIONS[`${owner}.${key}`] ?? DESCRIPTIONS[key];
    describe(property, key);
  }
}

/** The text of the JSON Schema that gives editors completion. It allows unknown keys, as the config does. */
export function configJsonSchema(): string {
  const schema = z.toJSONSchema(configSchema, { io: "input", target: "draft-7" });
  // A copy, because fields that share a zod schema may share an object, and each gets its own description.
  const copy: unknown = JSON.parse(JSON.stringify({ title: "automations.config.json", ...schema }));
  describe(copy, "");
  return `${formatJson(copy, { unit: "  ", indent: "" })}\n`;
}
