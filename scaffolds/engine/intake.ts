import { addressKey } from "../runtime/address.js";
import type { DeliveryEvent, OnDelay, RunSummary, TriggerInput, TriggerResult } from "./api.js";
import type { Engine } from "./engine.js";
import { effectOf, keyIn } from "./events.js";
import { findAutomation } from "./find-automation.js";
import { type Run, type RunEvent, summarize } from "./records.js";
import { newRun, onceFor, readRecipient, record } from "./start.js";
import type { Intake } from "./store.js";
import { announceEnd, resumeRun, schedule, workRun } from "./work.js";

/** How far a provider's clock may be behind ours. */
const SKEW_MS = 60_000;

async function begin(engine: Engine, run: Run, onDelay?: OnDelay): Promise<RunSummary> {
  if (!engine.delay.takesSteps) return workRun(engine, run, onDelay);
  await schedule(engine, run.id, engine.now());
  return summarize(run);
}

async function wake(engine: Engine, id: string): Promise<void> {
  if (engine.delay.takesSteps) return schedule(engine, id, engine.now());
  await resumeRun(engine, id).catch((error: unknown) => engine.report.error("run_interrupted", error));
}

/** Exits come before starts, so an event that does both starts the sequence afresh. */
async function takeEvent(
  engine: Engine,
  event: RunEvent,
  intake: Pick<Intake, "address" | "once" | "starts">,
): Promise<TriggerResult> {
  const { automations } = engine.config();
  const live = await engine.store.liveRuns(intake.address);
  const reason = `${event.event} came`;
  const exits: Intake["exits"] = [];
  const signals: Intake["signals"] = [];
  for (const run of live) {
    if (event.at < run.createdAt - SKEW_MS && !event.sendId?.startsWith(run.id)) continue;
    const { exitOn } = automations.find(({ id }) => id === run.automationId) ?? run.plan;
    const effect = effectOf(event, run, exitOn);
    if (effect === "exit") exits.push({ runId: run.id, reason });
    if (effect === "keep") signals.push({ runId: run.id, event });
  }

  const { started, woken, exited } = await record(engine, { ...intake, exits, signals });
  for (const run of live.filter(({ id }) => exited.includes(id))) {
    announceEnd(engine, { ...run, state: "exited", reason, wakeAt: undefined });
  }
  const [runs] = await Promise.all([
    Promise.all(started.map((run) => begin(engine, run))),
    Promise.all(woken.map((id) => wake(engine, id))),
  ]);
  return { runs, woken, exited };
}

export async function trigger(engine: Engine, event: string, input: TriggerInput): Promise<TriggerResult> {
  const person = readRecipient(input);
  const { address, data } = person;
  const starts = engine
    .config()
    .automations.filter(
      ({ enabled, trigger: on }) => enabled !== false && on.type === "event" && on.event === event,
    )
    .map((automation) => newRun(engine, automation, person, !engine.delay.takesSteps));
  const once = input.idempotencyKey
    ? onceFor(engine, "event", event, address, input.idempotencyKey)
    : undefined;
  return takeEvent(engine, { event, data, at: engine.now() }, { address, once, starts });
}

export async function execute(
  engine: Engine,
  id: string,
  input: TriggerInput,
  onDelay?: OnDelay,
): Promise<RunSummary | undefined> {
  const automation = findAutomation(engine.config(), id);
  const person = readRecipient(input);
  const { address, data } = person;
  if (automation.enabled === false) return undefined;
  const once = input.idempotencyKey
    ? onceFor(engine, "execute", id, address, input.idempotencyKey)
    : undefined;
  // A caller's onDelay exists only in this process, so no queue can take these steps.
  const here = !engine.delay.takesSteps || onDelay !== undefined;
  const {
    started: [run],
  } = await record(engine, { address, once, starts: [newRun(engine, automation, person, here)] });
  if (run) return here ? workRun(engine, run, onDelay) : begin(engine, run);

  const runs = await engine.store.runsOf(id, address);
  const same = runs.filter(({ key }) => key === keyIn(data, automation.key));
  const rival = same.find(({ wakeAt }) => wakeAt !== undefined) ?? same[0];
  return rival && summarize(rival);
}

/** Starts no run: a mail that its own delivery set off would never stop. */
export async function takeDelivery(engine: Engine, { url, ...delivery }: DeliveryEvent): Promise<void> {
  const { store, now } = engine;
  const { id, type, at } = delivery;
  const address = addressKey(delivery.to);
  const once = onceFor(engine, "delivery", id, type, address);
  if (await store.getMark(once.key)) return;

  // The key is written last, so that the provider's replay completes what a crash left half done.
  if (type === "bounced" || type === "complained") await store.suppress(address, { reason: type }, now());
  const sendId = (await store.noteDelivery(delivery)) ?? delivery.sendId;
  const event = { event: `email.${type}`, at, sendId, data: url ? { clickedUrl: url.slice(0, 2000) } : {} };
  await takeEvent(engine, event, { address, once, starts: [] });
  engine.report.emit({ type: "delivery", delivery });
}
