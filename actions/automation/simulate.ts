import { automationById, readConfig } from "../../core/host/config/read.js";
import { findHost } from "../../core/host/detect/index.js";
import { branchesOf } from "../../scaffolds/runtime/config/branches.js";
import type { Step } from "../../scaffolds/runtime/config/schema.js";
import { nextDue } from "../../scaffolds/runtime/engine/schedules.js";
import { type Simulation, simulate, type TimelineEntry } from "../../scaffolds/runtime/engine/simulate.js";
import { defineAction } from "../action.js";
import { showTime, table } from "../table.js";
import { idChoices } from "./questions.js";
import { questions } from "./simulate-input.js";

const SECONDS = { d: 86_400, h: 3_600, m: 60, s: 1 };

function elapsed(ms: number): string {
  let rest = Math.round(ms / 1000);
  const parts = Object.entries(SECONDS).flatMap(([unit, size]) => {
    const count = Math.floor(rest / size);
    rest %= size;
    return count > 0 ? `${count}${unit}` : [];
  });
  return parts.length > 0 ? `+${parts.join(" ")}` : "start";
}

function whatHappened({ stepId, template, subject, outcome, why }: TimelineEntry, steps: Step[]): string {
  if (outcome === "sent")
    return `Send ${template}${subject ? `: "${subject}"` : ""}${why ? ` (${why})` : ""}`;
  if (outcome === "waiting") return `Wait ${why}`;
  if (outcome === "failed") return `Failed: ${why}`;
  const branches = steps.filter(({ id }) => id === stepId).flatMap(branchesOf);
  return `${branches.find(({ label }) => label === outcome)?.title ?? outcome}: ${why}`;
}

function describe({ timeline, outcome, reason }: Simulation, steps: Step[], start: number): string {
  if (outcome === "disabled") return "This automation is switched off, so no run starts.";
  const rows = timeline.map((entry) => [
    showTime(entry.at),
    elapsed(Date.parse(entry.at) - start),
    entry.stepId,
    whatHappened(entry, steps),
  ]);
  return `${table([["Time (UTC)", "", "Step", ""], ...rows])}\n\n${table([[`Outcome: ${outcome}${reason ? ` (${reason})` : ""}`]])}`;
}

export const simulateAction = defineAction({
  summary: "Show what one recipient would get, and when. Sends nothing.",
  questions,
  async run(context, answers) {
    const { config } = readConfig(context.cwd);
    const { id, trigger, steps } = automationById(config, (await answers.need({ id: idChoices(config) })).id);
    const start = trigger.type === "schedule" ? nextDue(trigger, context.now()) : context.now();
    const { data = {}, at = start, events, to } = answers.given;
    const simulation = simulate(config, id, { data, at, events, to });
    const { withSubjects } = await import("./subjects.js");
    const { timeline, warnings } = await withSubjects(
      simulation.timeline,
      findHost(context.cwd),
      context.env,
    );
    return {
      data: { ...simulation, timeline },
      text: describe({ ...simulation, timeline }, steps, at),
      warnings,
    };
  },
});
