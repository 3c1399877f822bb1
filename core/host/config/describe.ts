import type { Automation, Step, Trigger } from "../../../scaffolds/runtime/config/schema.js";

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

export function describeStep(step: Step): string {
  switch (step.type) {
    case "send":
      return `Send ${step.template}${step.subject ? `: "${step.subject}"` : ""}`;
    case "delay": {
      if (step.until === undefined) return `Wait ${step.duration}`;
      const side = step.offset?.startsWith("-") ? "before" : "after";
      return `Wait until ${step.offset ? `${step.offset.replace(/^[+-]/, "")} ${side} ` : ""}${step.until}`;
    }
    case "condition":
      return `If ${step.field} ${step.operator} ${JSON.stringify(step.value) ?? ""}`.trimEnd();
    case "wait":
      return `Wait up to ${step.timeout} for ${step.event}`;
    case "split":
      return "Split";
  }
}

/** What leads into a step's branch, by the branch's place and label. */
export function describeBranch(step: Step, index: number, label: string): string {
  if (step.type === "wait") return index === 0 ? "it came" : "timed out";
  if (step.type !== "split") return label;
  const total = step.branches.reduce((sum, branch) => sum + branch.weight, 0);
  const share = (100 * (step.branches[index]?.weight ?? 0)) / total;
  return `${label} (${Number(share.toFixed(1))}%)`;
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
