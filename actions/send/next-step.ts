import { posix } from "node:path";
import { readConfig } from "../../core/host/config/read.js";
import { writtenPath } from "../../core/host/detect/language.js";
import type { Host } from "../../core/host/host.js";

/** What the app's own code still has to do, going by the automations that it has. */
export function nextStep(host: Host, lib: string): string {
  const file = (name: string): string => writtenPath(host, posix.join(lib, name));
  const triggers = readConfig(host.root).config.automations.map(({ trigger }) => trigger);
  const event = triggers.find((trigger) => trigger.type === "event")?.event;
  const hooks = file("automations.ts");
  const steps = [
    triggers.length === 0 && `To start an automation, call trigger(event, { to, data }) from ${hooks}.`,
    event && `Call trigger(${JSON.stringify(event)}, { to, data }) from ${hooks} where it happens.`,
    triggers.some(({ type }) => type === "manual") &&
      `Call executeAutomation(id, { to, data }) from ${hooks}.`,
    triggers.some((trigger) => trigger.type === "schedule" && !trigger.to) &&
      `Give a schedule its recipients in audience(), in ${hooks}.`,
    `For auth and billing mail, call queueEmail({ to, template, props }) from ${file("email.ts")}.`,
    "Give your app the settings in .env.example.",
  ];
  return steps.filter(Boolean).join(" ");
}
