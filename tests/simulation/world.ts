import type { Adapter, Outcome } from "../../scaffolds/runtime/mail/message.js";
import type { Send } from "../../scaffolds/runtime/mail/send-record.js";
import type { Database } from "../../scaffolds/runtime/stores/sql/sql.js";
import type { Process } from "./processes.js";
import { createProvider } from "./provider.js";
import { createRandom, type Random } from "./random.js";
import { HOUR, MINUTE, OUTSIDE, Scheduler, SECOND, START, type Task } from "./scheduler.js";

export type Rule =
  | "no mail twice"
  | "no late start"
  | "serial order"
  | "sent or listed"
  | "no failure for an outage"
  | "no needless secret"
  | "all work ends"
  | "no surprise error";

/** One call into a process. Its `tag` is the display name in `to`, so each run and mail shows which call caused it. */
export interface Call {
  /** An event's name, or the function's. */
  name: string;
  address?: string;
  tag?: string;
  runId?: string;
  topic?: string | undefined;
  keyed?: boolean;
  /** For a retry: the sends that were on record as sent before it, which it must not repeat. */
  knownSent?: string[];
  process: Process;
  /** Steps of the scheduler. `ended` stays undefined if the process dies first. */
  began: number;
  ended?: number;
  beganAt: number;
  endedAt?: number;
  ok?: boolean;
  result?: unknown;
}

/** An attempt, at the step at which the database committed it. */
export interface Attempt extends Send {
  step: number;
}

/** One request, as the provider saw it. */
export interface Request {
  /** The tag and the subject, which name a mail without the help of the engine's ids. */
  mail: string;
  sendId: string;
  address: string;
  answer: Outcome;
  /** A mail reached the person. */
  delivered: boolean;
  step: number;
}

/** What a seed decides before it starts. */
function chooseSetup(random: Random) {
  const long = random.chance(0.12);
  return {
    /** How long faults and calls go on. Only ticks wake a long run, since a worker would sweep thousands of times. */
    durationMs: long ? random.pick([8, 30]) * HOUR : random.pick([20 * SECOND, MINUTE, 3 * MINUTE]),
    ticks: long || random.chance(0.5),
    queue: random.chance(0.4),
    processes: random.int(1, 3),
    people: random.pick([1, 2, 3, 7]),
    actions: long ? random.int(3, 8) : random.int(6, 18),
    concurrency: random.pick([1, 2, 5]),
    perSecond: random.pick([Infinity, Infinity, 2]),
    leaseMs: random.pick([10, 30]) * SECOND,
    idempotencyWindowMs: random.pick([0, 24 * HOUR]),
    schedule: random.chance(0.25),
    cap: random.chance(0.15),
  };
}

/** All that the parts of one seed's simulation share. */
export class World {
  readonly scheduler = new Scheduler();
  readonly random: Random;
  readonly setup: ReturnType<typeof chooseSetup>;
  readonly db: Database;
  readonly provider: Adapter;
  /** Those that take calls. One that is closing has left this list. */
  processes: Process[] = [];
  faulty = false;
  outage: Exclude<Outcome, { status: "sent" | "failed" }> | undefined;
  storeIsDown = false;
  /** Calls that are planned, and requests that are on their way to the database or the provider. */
  underWay = 0;

  readonly calls: Call[] = [];
  readonly attempts: Attempt[] = [];
  readonly requests: Request[] = [];

  readonly trace: string[] = [];
  readonly counts: Record<string, number> = {};
  readonly violations: { rule: Rule; detail: string }[] = [];
  private readonly strengths = new Map<string, number>();

  constructor(seed: number, db: Database) {
    this.random = createRandom(seed);
    this.setup = chooseSetup(this.random);
    this.db = db;
    this.provider = createProvider(this);
  }

  /** Has something happen later, outside any process. The simulation doesn't end before it has. */
  later(ms: number, run: Task["run"]): void {
    this.underWay += 1;
    this.scheduler.after(ms, OUTSIDE, () => {
      this.underWay -= 1;
      return run();
    });
  }

  log(text: string, who = this.scheduler.current): void {
    const seconds = ((this.scheduler.now - START) / SECOND).toFixed(3);
    this.trace.push(`${seconds.padStart(11)} ${who.name.padEnd(4)} ${text}`);
  }

  count(name: string): void {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  /** Whether to inject this fault now. Each seed leaves out half of the kinds, so that none hides another for good. */
  fault(name: string, probability: number, who = this.scheduler.current): boolean {
    if (!this.faulty) return false;
    const strength = this.strengths.get(name) ?? this.random.pick([0, 0, 0, 0, 1, 1, 3, 6]);
    this.strengths.set(name, strength);
    if (!this.random.chance(probability * strength)) return false;
    this.count(`injected: ${name}`);
    this.log(`FAULT ${name}`, who);
    return true;
  }

  violate(rule: Rule, detail: string): void {
    this.violations.push({ rule, detail });
    this.log(`BROKEN ${rule}: ${detail}`);
  }
}
