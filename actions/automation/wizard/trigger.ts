import type { Trigger } from "../../../scaffolds/runtime/config/schema.js";
import { type Ask, fitting, listOf, mustFit, optional, timeZone, word } from "./ask.js";

const LABELS = {
  event: "something happens in your app",
  schedule: "at fixed times",
  manual: "your code starts it by its id",
};

function recipients(typed: string): string[] {
  const to = listOf(typed);
  for (const address of to) mustFit({ trigger: { type: "schedule", cron: "@daily", to: address } });
  return to;
}

export async function askTrigger(ask: Ask): Promise<Trigger> {
  const type = await ask.pick("What starts it?", ["event", "schedule", "manual"], LABELS);
  if (type === "manual") return { type };
  if (type === "event") return { type, event: await ask.text("Which event?", word, "user.signup") };
  const cron = fitting((cron) => ({ trigger: { type, cron } }));
  return {
    type,
    cron: await ask.text("When? (cron: minute hour day month weekday)", cron, "0 9 * * 1"),
    timezone: await ask.text("In which time zone?", timeZone, "UTC"),
    to: await ask.text("To whom? (addresses; empty for your audience hook)", optional(recipients), ""),
  };
}
