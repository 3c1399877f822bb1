import { Hono } from "hono";
import type { HostStore } from "../../../core/host/runs/queries.js";
import { queuedTemplate, wasDropped } from "../../../core/host/runs/rows.js";
import { openHostStore } from "../../../core/host/store.js";
import { addressKey } from "../../../scaffolds/runtime/mail/address.js";
import type { FromStore, RecipientInfo, RunCounts, StepCounts } from "../../api.js";
import type { Editor } from "../editor.js";
import { failureOf } from "../http.js";
import type { Project } from "../project.js";

const PAGE_SIZE = 500;
const MAX_PAGES = 10;
const MAX_RUNS_SHOWN = 25;

async function fromStore<Found>(
  { root, env }: Project,
  read: (store: HostStore) => Promise<Found>,
): Promise<FromStore<Found>> {
  let store: HostStore | undefined;
  try {
    store = await openHostStore(root, env);
    return { found: await read(store) };
  } catch (thrown) {
    const error = failureOf(thrown);
    return error.code === "no_database" ? {} : { error };
  } finally {
    await store?.close();
  }
}

async function countRuns(store: HostStore, automationId: string): Promise<RunCounts> {
  const steps = new Map<string, StepCounts>();
  const add = (stepId: string, field: keyof StepCounts, runs: number): void => {
    const counts = steps.get(stepId) ?? { waiting: 0, sent: 0, failed: 0 };
    steps.set(stepId, { ...counts, [field]: counts[field] + runs });
  };
  for (const { stepId, outcome, runs } of await store.countSteps(automationId)) {
    if (outcome === "sent" || outcome === "failed") add(stepId, outcome, runs);
  }
  // The history's `waiting` counts all who ever waited at a step, and not those who are there now.
  let partial = false;
  for (const state of ["waiting", "paused"] as const) {
    let cursor: string | undefined;
    for (let page = 0; page === 0 || (cursor && page < MAX_PAGES); page++) {
      const runs = await store.listRuns({ automationId, state, limit: PAGE_SIZE, cursor });
      for (const { progress } of runs.items) add(progress.todo[0] ?? "", "waiting", 1);
      cursor = runs.cursor;
    }
    partial ||= cursor !== undefined;
  }
  return { steps: [...steps].map(([stepId, counts]) => ({ stepId, ...counts })), partial };
}

/** A run's data is left out: it may hold tokens. */
async function findRecipient(store: HostStore, to: string): Promise<RecipientInfo> {
  // The store opens at its first query, and the page asks with no address to learn whether it can.
  if (to === "") return store.listRuns({ limit: 1 }).then(() => ({ runs: [], suppressions: [] }));
  const { items } = await store.listRuns({ to, limit: MAX_RUNS_SHOWN });
  const runs = items.map(async (run) => {
    const { id, automationId, state, reason, createdAt, wakeAt } = run;
    const { history: steps = [], sends = [] } = (await store.getRun(id)) ?? {};
    // A webhook writes no history, so without these the mail would read as sent.
    const dropped = sends.filter(wasDropped).map(({ at, stepId = "", reason = "" }) => ({
      at,
      stepId,
      type: "send" as const,
      outcome: "failed",
      why: reason,
    }));
    const history = [...steps, ...dropped];
    return { id, automationId, template: queuedTemplate(run), state, reason, createdAt, wakeAt, history };
  });
  const [found, suppressions] = await Promise.all([Promise.all(runs), store.suppressionsOf(addressKey(to))]);
  return { runs: found, suppressions: suppressions.map(({ reason, topic }) => ({ reason, topic })) };
}

export function runRoutes({ project }: Editor): Hono {
  return new Hono()
    .get("/api/counts", async (context) => {
      const id = context.req.query("automation") ?? "";
      return context.json(await fromStore(project, (store) => countRuns(store, id)));
    })
    .get("/api/recipient", async (context) => {
      const to = context.req.query("to")?.trim() ?? "";
      return context.json(await fromStore(project, (store) => findRecipient(store, to)));
    });
}
