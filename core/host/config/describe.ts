import type { Automation, Trigger } from "../../../scaffolds/runtime/config/schema.js";
import { type DraftStep, descriptorOf } from "../../../scaffolds/runtime/steps/index.js";

/** Users' text for one line of a terminal: a control character is shown, and has no effect. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function describeTrigger(trigger: Trigger): string {
  if (trigger.type === "event") return `On ${trigger.event}`;
  if (trigger.type === "manual") return "When your code starts it";
  const to = trigger.to === undefined ? "the audience hook's recipients" : [trigger.to].flat().join(", ");
  return `On the schedule ${trigger.cron} (${trigger.timezone ?? "UTC"}), to ${to}`;
}

export function describeStep(step: DraftStep): string {
  return descriptorOf(step.type).describe(step);
}

/** One phrase for each setting that the automation states. */
export function describeSettings(automation: Automation): string[] {
  const { enabled, kind, topic, exitOn, reentry, key, sendWindow } = automation;
  const { days, from = "00:00", to = "24:00", timezone = "UTC", timezoneField } = sendWindow ?? {};
  const zone = timezoneField ? `in ${timezoneField}, or else ${timezone}` : timezone;
  const phrases = [
    enabled === false && "Switched off",
    kind && `Kind: ${kind}`,
    topic && `Topic: ${topic}`,
    exitOn?.length && `Ends on: ${exitOn.join(", ")}`,
    reentry && `Re-entry: ${reentry}`,
    key && `One run for each: ${key}`,
    sendWindow && `Sends: ${days?.join(" ") ?? "every day"}, ${from} to ${to} ${zone}`,
  ];
  return phrases.filter((phrase) => typeof phrase === "string");
}
