import { addressKey } from "../mail/address.js";
import { EmailError } from "../mail/errors.js";
import type { DeliveryEvent } from "../mail/message.js";
import type { OnDelay, RunSummary, TriggerInput, TriggerResult } from "./api.js";
import type { Engine } from "./engine.js";
import { effectOf, findAutomation, keyIn } from "./events.js";
import { type Run, type RunEvent, summarize } from "./records.js";
import { asStored, newRun, onceFor, type Recorded, readRecipient, record } from "./start.js";
import type { EventChanges, EventFilter } from "./store.js";
import { announceEnd, resumeRun, schedule, workRun } from "./work.js";

/** How far a provider's clock may be behind ours. */
const PROVIDER_SKEW_MS = 60_000;

async function startRun(engine: Engine, run: Run, onDelay?: OnDelay): Promise<RunSummary> {
  if (!engine.delay.takesSteps) return workRun(engine, run, { onDelay });
  await schedule(engine, run.id, engine.now());
  return summarize(run);
}

async function wakeForEvent(engine: Engine, id: string): Promise<void> {
  if (engine.delay.takesSteps) return schedule(engine, id, engine.now());
  await resumeRun(engine, id).catch((error: unknown) => engine.report.error("run_interrupted", error));
}

function eventFilter({ config }: Engine, { event, data }: RunEvent): EventFilter {
  const { automations } = config();
  const field = automations.find(({ key }) => keyIn(data, key) !== "")?.key;
  return {
    event,
    automationIds: automations.filter(({ exitOn }) => exitOn?.includes(event)).map(({ id }) => id),
    key: field === undefined ? undefined : { field, value: keyIn(data, field) },
  };
}

/**
 * Reads the person's runs, and writes what the event does to them, unless another process has written meanwhile:
 * then it reads again. Exits come before starts, so an event that does both starts the sequence again.
 */
async function applyEvent(
  engine: Engine,
  event: RunEvent,
  changes: Pick<EventChanges, "address" | "once" | "starts">,
  affects: (run: Run) => boolean = () => true,
): Promise<Recorded> {
  const { automations } = engine.config();
  const reason = `${event.event} came`;
  for (;;) {
    const { runs, revision } = await engine.store.readPerson(changes.address, eventFilter(engine, event));
    const exits: EventChanges["exits"] = [];
    const signals: EventChanges["signals"] = [];
    for (const run of runs.filter(affects)) {
      const automation = automations.find(({ id }) => id === run.automationId);
      const { exitOn } = automation && (automation.exitOn || !automation.invalid) ? automation : run.plan;
      const effect = run.plan.queued ? undefined : effectOf(event, run, exitOn);
      if (effect === "exit") exits.push({ runId: run.id, reason });
      if (effect === "keep" && run.finishedAt === undefined) signals.push({ runId: run.id, event });
    }
    const recorded = await record(engine, { ...changes, seen: revision, exits, signals });
    if (recorded.stale) continue;
    const exited = new Set(recorded.exited);
    for (const run of runs.filter(({ id }) => exited.has(id))) {
      announceEnd(engine, { ...run, state: "exited", reason, wakeAt: undefined });
    }
    return recorded;
  }
}

async function continueRuns(engine: Engine, { started, woken, exited }: Recorded): Promise<TriggerResult> {
  const [runs] = await Promise.all([
    Promise.all(started.map((run) => startRun(engine, run))),
    Promise.all(woken.map((id) => wakeForEvent(engine, id))),
  ]);
  return { runs, woken, exited };
}

export async function trigger(engine: Engine, event: string, input: TriggerInput): Promise<TriggerResult> {
  const given = readRecipient(input);
  const recorded = await engine.inOrder(given.address, async () => {
    await engine.deployedAt();
    const person = await asStored(engine, given);
    const { address, data } = person;
    const listening = engine
      .config()
      .automations.filter(({ trigger: on }) => on.type === "event" && on.event === event);
    for (const { id, invalid } of listening) {
      if (invalid)
        engine.report.error("invalid_automation", `${event} started no run of "${id}". ${invalid}`);
    }
    const starts = listening
      .filter(({ enabled }) => enabled !== false)
      .map((automation) => newRun(engine, automation, person, !engine.delay.takesSteps));
    const { idempotencyKey } = input;
    const once = idempotencyKey ? onceFor(engine, "event", event, address, idempotencyKey) : undefined;
    return applyEvent(engine, { event, data, at: engine.now() }, { address, once, starts });
  });
  return continueRuns(engine, recorded);
}

export async function execute(
  engine: Engine,
  id: string,
  input: TriggerInput,
  onDelay?: OnDelay,
): Promise<RunSummary | undefined> {
  const automation = findAutomation(engine.config(), id);
  const given = readRecipient(input);
  if (automation.invalid)
    throw new EmailError("invalid_config", automation.invalid, "Other automations go on.");
  if (automation.enabled === false) return undefined;
  // A caller's onDelay exists only in this process, so no queue can take these steps.
  const here = !engine.delay.takesSteps || onDelay !== undefined;
  const { address, run } = await engine.inOrder(given.address, async () => {
    await engine.deployedAt();
    const person = await asStored(engine, given);
    const { address } = person;
    const once = input.idempotencyKey
      ? onceFor(engine, "execute", id, address, input.idempotencyKey)
      : undefined;
    const { started } = await record(engine, {
      address,
      once,
      starts: [newRun(engine, automation, person, here)],
    });
    return { address, run: started[0] };
  });
  if (run) return here ? workRun(engine, run, { onDelay }) : startRun(engine, run);

  const runs = await engine.store.runsOf(id, address);
  const same = runs.filter(({ key }) => key === keyIn(given.data, automation.key));
  const rival = same.find(({ wakeAt }) => wakeAt !== undefined) ?? same[0];
  return rival && summarize(rival);
}

/** Applies a provider's event. It starts no run, because a mail triggered by its own delivery would loop for ever. */
export async function takeDelivery(engine: Engine, { url, ...delivery }: DeliveryEvent): Promise<void> {
  const { store, report, now } = engine;
  const { id, type, at } = delivery;
  const address = addressKey(delivery.to);
  const once = onceFor(engine, "delivery", id, type, address);
  if (await store.getEntry(once.key)) return;

  // The key is written last, so that the provider's replay completes what a crash left half done.
  const aboutAddress = type === "bounced" || type === "complained";
  if (aboutAddress) await store.suppress(address, { reason: type }, now());
  const ownId = await store.noteDelivery(delivery);
  const sendId = ownId ?? delivery.sendId;
  const event = { event: `email.${type}`, at, sendId, data: url ? { clickedUrl: url.slice(0, 2000) } : {} };
  // The account may also send mail that isn't ours, and the provider may report old mail late.
  const affects = (run: Run): boolean =>
    (aboutAddress || ownId !== undefined) &&
    (at >= run.createdAt - PROVIDER_SKEW_MS || !!sendId?.startsWith(run.id));
  const changes = { address, once, starts: [] };
  await continueRuns(
    engine,
    await engine.inOrder(address, () => applyEvent(engine, event, changes, affects)),
  );
  report.emit({ type: "delivery", delivery });
  if (type === "failed" && ownId)
    report.error("send_failed", `The provider didn't send ${ownId}: ${delivery.reason}`);
}
