import { randomUUID } from "node:crypto";
import type { Automation } from "../config/schema.js";
import { addressKey } from "../mail/address.js";
import type { Data } from "../mail/data.js";
import { fingerprint } from "../mail/hash.js";
import { checkMailbox } from "../mail/mailer.js";
import { PRIORITY } from "../mail/throttle.js";
import type { Recipient } from "./api.js";
import type { Engine } from "./engine.js";
import { keyIn } from "./events.js";
import { type NewRun, type Run, summarize } from "./records.js";
import { storableData } from "./run-data.js";
import { isMarketing, startPosition } from "./step.js";
import type { EventChanges } from "./store.js";

export interface Person {
  to: string;
  address: string;
  data: Data;
}

export function readRecipient({ to, data }: Recipient): Person {
  const mailbox = checkMailbox("to", to);
  return { to: mailbox, address: addressKey(mailbox), data: storableData(data) };
}

/** Gives the person the spelling of their address that their earlier runs, keys and caps use. */
export async function asStored({ store }: Pick<Engine, "store">, person: Person): Promise<Person> {
  return { ...person, address: await store.addressOf(person.address) };
}

/** An idempotency key, remembered for as long as finished runs are. */
export function onceFor(
  { now, retentionMs }: Engine,
  ...parts: unknown[]
): NonNullable<EventChanges["once"]> {
  return { key: `once:${fingerprint(...parts)}`, expiresAt: now() + retentionMs };
}

/** A `leased` run starts under this process's lease, so no worker can take its first steps before the caller does. */
export function newRun(
  engine: Engine,
  automation: Automation,
  person: Person,
  leased: boolean,
): EventChanges["starts"][number] {
  const { to, address, data } = person;
  const now = engine.now();
  const key = keyIn(data, automation.key);
  const reentry = automation.reentry ?? (isMarketing(automation) ? "after-finish" : "always");
  if (automation.key !== undefined && key === "") {
    const problem = `"${automation.id}" tells runs apart by ${automation.key}, which is missing from the data.`;
    engine.report.warn("missing_key", problem);
  }
  const run: NewRun = {
    ...startPosition(automation, address, data),
    // Ids sort by time.
    id: now.toString(36).padStart(9, "0") + fingerprint(randomUUID()).slice(0, 15),
    to,
    key,
    slot: reentry === "always" ? undefined : fingerprint(automation.id, address, key),
    state: "running",
    wakeAt: now,
    lease: leased ? 1 : 0,
    leaseUntil: leased ? now + engine.leaseMs : 0,
    createdAt: now,
    priority: isMarketing(automation) ? PRIORITY.marketing : PRIORITY.transactional,
  };
  return { run, onlyEver: reentry === "never" };
}

export interface Recorded {
  started: Run[];
  woken: string[];
  exited: string[];
  /** Nothing was written, because another event for this person came since `seen`. */
  stale: boolean;
}

/** Writes an event's changes. Returns the runs that really started, where the store returns their ids. */
export async function record(
  { store, report, now }: Engine,
  changes: Pick<EventChanges, "address"> & Partial<EventChanges>,
): Promise<Recorded> {
  const { starts = [], exits = [], signals = [] } = changes;
  const result = await store.record({ ...changes, at: now(), starts, exits, signals });
  if (!result) return { started: [], woken: [], exited: [], stale: true };
  const started = starts.map(({ run }) => run).filter(({ id }) => result.started.includes(id));
  for (const run of started) report.emit({ type: "run.started", run: summarize(run) });
  return { ...result, started, stale: false };
}
