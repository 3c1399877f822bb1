import { printable } from "../../core/host/config/describe.js";
import { automationById, readConfig } from "../../core/host/config/read.js";
import type { HostStore, StepCount } from "../../core/host/runs/queries.js";
import { branchesOf } from "../../scaffolds/runtime/config/branches.js";
import type { Automation, Step } from "../../scaffolds/runtime/config/schema.js";
import type { RunState } from "../../scaffolds/runtime/engine/api.js";
import { QUEUED } from "../../scaffolds/runtime/engine/queued-mail.js";
import { defineAction } from "../action.js";
import { text } from "../question.js";
import { table } from "../table.js";
import { withStore } from "../with-store.js";
import { DELIVERY_EVENTS } from "./sends.js";

interface StepStats {
  stepId: string;
  /** `removed` for a step that only earlier runs have. */
  type: Step["type"] | "removed";
  /** The branch or A/B arm that it is in. Two arms can share a step, and then share its counts. */
  within: { stepId: string; branch: string }[];
  /** Runs by outcome. For a step that branches, by branch. */
  counts: Record<string, number>;
}

interface AutomationStats {
  id: string;
  steps: StepStats[];
  /** For `queueEmail`, whose mails have no step counted until they are tried. */
  states?: Partial<Record<RunState, number>>;
}

const ORDER: string[] = ["waiting", "sent", ...DELIVERY_EVENTS, "then", "else"];
const rank = ({ outcome }: StepCount): number =>
  ORDER.includes(outcome) ? ORDER.indexOf(outcome) : ORDER.length;

function statsOf({ steps }: Automation, counts: StepCount[]): StepStats[] {
  const sorted = counts.toSorted((a, b) => rank(a) - rank(b) || a.outcome.localeCompare(b.outcome));
  const ids = new Set([...steps.map(({ id }) => id), ...counts.map(({ stepId }) => stepId)]);
  const branches = steps.flatMap((owner) => branchesOf(owner).map((branch) => ({ owner, ...branch })));
  return [...ids].map((stepId) => {
    const step = steps.find(({ id }) => id === stepId);
    const untaken = step ? branchesOf(step).map(({ label }) => [label, 0]) : [];
    const own = sorted.filter((count) => count.stepId === stepId).map(({ outcome, runs }) => [outcome, runs]);
    return {
      stepId,
      type: step?.type ?? "removed",
      within: branches
        .filter((branch) => branch.steps.includes(stepId))
        .map(({ owner, label }) => ({ stepId: owner.id, branch: label })),
      counts: Object.fromEntries([...untaken, ...own]),
    };
  });
}

function row({ stepId, type, within, counts }: StepStats): string[] {
  const { sent = 0 } = counts;
  const parts = Object.entries(counts).map(([outcome, runs]) => {
    const rated = sent > 0 && DELIVERY_EVENTS.some((event) => event === outcome);
    return `${outcome === "waiting" ? "began" : outcome} ${runs}${rated ? ` (${Math.round((100 * runs) / sent)}%)` : ""}`;
  });
  return [
    stepId,
    type,
    within.map((place) => `${place.stepId}: ${place.branch}`).join(", "),
    parts.join(", ") || "none",
  ];
}

async function countAutomation(store: HostStore, automation: Automation): Promise<AutomationStats> {
  return { id: automation.id, steps: statsOf(automation, await store.countSteps(automation.id)) };
}

async function countQueued(store: HostStore): Promise<Required<AutomationStats>> {
  const counted = await countAutomation(store, {
    ...QUEUED,
    steps: [{ id: "send", type: "send", template: "" }],
  });
  return { ...counted, states: await store.countStates(QUEUED.id) };
}

export const stats = defineAction({
  summary: "Count the runs at each step and A/B arm.",
  questions: { id: text({ flag: "AUTOMATION", prompt: "One automation, or queueEmail; all unless given" }) },
  async run(context, { given: { id } }) {
    const { config } = readConfig(context.cwd);
    const automations = await withStore(context, async (store): Promise<AutomationStats[]> => {
      const configured = config.automations.some((automation) => automation.id === QUEUED.id);
      if (id === QUEUED.id && !configured) return [await countQueued(store)];
      if (id !== undefined) return [await countAutomation(store, automationById(config, id))];
      const all = await Promise.all(
        config.automations.map((automation) => countAutomation(store, automation)),
      );
      const queued = await countQueued(store);
      return configured || Object.keys(queued.states).length === 0 ? all : [...all, queued];
    });
    const blocks = automations.map(({ id, steps, states = {} }) => {
      const byState = Object.entries(states).map(([state, runs]) => `${state} ${runs}`);
      const title =
        context.terminal.paint.bold(printable(id)) + (byState.length > 0 ? `: ${byState.join(", ")}` : "");
      return `${title}\n${table([["Step", "Type", "In branch", "Runs"], ...steps.map(row)])}`;
    });
    return { data: { automations }, text: blocks.join("\n\n") || "There are no automations yet." };
  },
});
