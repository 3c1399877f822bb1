import { asHostStore, type HostStore } from "../../core/host/runs/queries.js";
import { createDelay as cron } from "../../scaffolds/runtime/delays/cron.js";
import { createDelay as inline } from "../../scaffolds/runtime/delays/inline.js";
import type { Automations } from "../../scaffolds/runtime/engine/api.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createQueueEmail, type QueueEmail } from "../../scaffolds/runtime/engine/queue-email.js";
import { createSendEmail, type SendEmail } from "../../scaffolds/runtime/engine/send-email.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { appOf, type Registry, type Release } from "./app.js";
import { createQueue } from "./queue.js";
import { type Owner, SECOND } from "./scheduler.js";
import { connectStore } from "./store.js";
import type { Call, World } from "./world.js";

interface Parts {
  app: Automations;
  store: HostStore;
  sendEmail: SendEmail<Registry>;
  queueEmail: QueueEmail<Registry>;
}

export interface Process extends Owner {
  release: Release;
  /** Built on first use, by the process itself, so that it reads its own clock. */
  parts(): Parts;
}

function buildParts(world: World, process: Process): Parts {
  const { setup, provider: adapter } = world;
  const { config: parsed, env, templates, hooks } = appOf(world, process.release);
  const config = () => parsed;
  const store = connectStore(world, process);
  const shared = { mailer: createMailer({ config, templates, adapter, env }), store, log() {}, ...hooks };
  const strategy = setup.queue ? createQueue(world) : setup.ticks ? cron() : inline();
  const delay = { ...strategy, sweepMs: 30 * SECOND };
  return {
    app: createAutomations({ ...shared, config, delay, leaseMs: setup.leaseMs, retention: "365d" }),
    store: asHostStore(store),
    sendEmail: createSendEmail(shared),
    queueEmail: createQueueEmail(shared),
  };
}

/** Makes a call in a process, which is any that takes calls unless one is given, and records how it went. */
export function call(
  world: World,
  what: Pick<Call, "name"> & Partial<Call>,
  work: (parts: Parts, process: Process) => Promise<unknown>,
): void {
  const { scheduler } = world;
  const process = what.process ?? world.random.pick(world.processes);
  scheduler.after(0, process, () => {
    const made: Call = { ...what, process, began: scheduler.step, beganAt: scheduler.now };
    const label = [made.name, made.tag, made.address, made.topic, made.runId].filter(Boolean).join(" ");
    world.calls.push(made);
    world.count(`called: ${made.name}`);
    world.log(`${label} …`);
    function end(ok: boolean, result: unknown): void {
      Object.assign(made, { ok, result, ended: scheduler.step, endedAt: scheduler.now });
      world.log(`${label} → ${ok ? (JSON.stringify(result) ?? "done") : result}`);
      if (result instanceof TypeError) world.violate("no surprise error", String(result.stack));
    }
    work(process.parts(), process).then(
      (result) => end(true, result),
      (error) => end(false, error),
    );
  });
}

export function startProcess(world: World, release: Release): void {
  let parts: Parts | undefined;
  world.count("exercised: processes");
  const process: Process = {
    name: `p${world.counts["exercised: processes"]}`,
    release,
    parts: () => (parts ??= buildParts(world, process)),
  };
  world.processes.push(process);
  world.log(`starts with the release "${release}"`, process);
  if (!world.setup.ticks) call(world, { name: "startWorker", process }, ({ app }) => app.startWorker());
}

/** Starts a process of this release, and closes the old one gracefully. */
export function replaceProcess(world: World, old: Process, release: Release): void {
  world.processes = world.processes.filter((process) => process !== old);
  startProcess(world, release);
  call(world, { name: "close", process: old }, async ({ app }) => {
    await app.close();
    old.dead = true;
  });
}

/** What it has already sent to the database or the provider still arrives. */
export function crashProcess(world: World, owner: Owner): void {
  const crashed = world.processes.find((process) => process === owner);
  owner.dead = true;
  world.processes = world.processes.filter((process) => process !== owner);
  if (crashed) startProcess(world, crashed.release);
}
