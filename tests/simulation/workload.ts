import { cancelRun, retryRun } from "../../core/host/runs/operate.js";
import { sql } from "../../scaffolds/runtime/stores/sql/sql.js";
import { PLANS, peopleOf, SECRET } from "./app.js";
import { call } from "./processes.js";
import { OUTSIDE, SECOND } from "./scheduler.js";
import type { World } from "./world.js";

// What the app's users, its operator and the provider's webhooks do.

type Action = (world: World, address: string) => void | Promise<void>;

function newTag(world: World): string {
  world.count("exercised: tags");
  return `t${world.counts["exercised: tags"]}`;
}

/** A call with an idempotency key is made again, at once or later, as a client that retries would. */
function onceOrRepeated(world: World, make: (tag: string, idempotencyKey: string | undefined) => void): void {
  const { random } = world;
  const tag = newTag(world);
  const key = random.chance(0.4) ? tag : undefined;
  make(tag, key);
  if (key) world.later(random.pick([0, 100, 5 * SECOND, 70 * SECOND]), () => make(tag, key));
}

function trigger(
  world: World,
  name: string,
  address: string,
  tag = newTag(world),
  idempotencyKey?: string,
): void {
  const input = { to: `${tag} <${address}>`, data: { token: SECRET }, idempotencyKey };
  call(world, { name, address, tag }, ({ app }) => app.trigger(name, input));
}

function start(event: string): Action {
  return (world, address) => onceOrRepeated(world, (tag, key) => trigger(world, event, address, tag, key));
}

const planEvents: Action = (world, address) => {
  const events = [...Object.keys(PLANS), ...Object.keys(PLANS), "leave"];
  for (let left = world.random.int(2, 3); left > 0; left--)
    trigger(world, world.random.pick(events), address);
};

/** Calls with one key may move between `sendEmail` and `queueEmail`. */
const directMail: Action = (world, address) => {
  const { random, scheduler } = world;
  const expiresIn = random.pick([undefined, undefined, "1s", "5s", "1m"]);
  const sendAt = random.chance(0.2) ? new Date(scheduler.now + 15 * SECOND) : undefined;
  onceOrRepeated(world, (tag, idempotencyKey) => {
    const mail = { to: `${tag} <${address}>`, template: "note", subject: "direct", idempotencyKey };
    const name = random.pick(["sendEmail", "queueEmail", "queueEmail"]);
    call(world, { name, address, tag, keyed: idempotencyKey !== undefined }, ({ sendEmail, queueEmail }) =>
      name === "sendEmail" ? sendEmail(mail) : queueEmail({ ...mail, expiresIn, sendAt }),
    );
  });
};

const unsubscribe: Action = (world, address) => {
  const topic = world.random.pick([undefined, "tips"]);
  const how = { topic, reason: "unsubscribed" } as const;
  call(world, { name: "suppress", address, topic }, ({ app }) => app.suppress(address, how));
};

const resubscribe: Action = (world, address) =>
  call(world, { name: "unsuppress", address }, ({ app }) => app.unsuppress(address));

const webhook: Action = (world) => {
  const delivered = world.requests.filter((request) => request.delivered);
  if (delivered.length === 0) return;
  const { address, sendId } = world.random.pick(delivered);
  const type = world.random.pick(["delivered", "delivered", "bounced", "complained"] as const);
  const event = { id: newTag(world), type, to: address, sendId, at: world.scheduler.now };
  call(world, { name: type, address }, ({ app }) => app.recordDeliveryEvents([event]));
};

function operate(name: "retry" | "cancel"): Action {
  const wanted =
    name === "cancel"
      ? sql`finished_at IS NULL`
      : sql`state = 'failed' OR id IN (SELECT run_id FROM email_sends WHERE status IN ('unknown', 'sending'))`;
  return async (world) => {
    const [rows = [], sent = []] = await world.scheduler.io(() =>
      world.db.run([
        sql`SELECT id, automation_id FROM email_runs WHERE ${wanted} ORDER BY id`,
        sql`SELECT id FROM email_sends WHERE status = 'sent'`,
      ]),
    );
    const ids = rows.filter((row) => !(String(row.automation_id) in PLANS)).map(({ id }) => String(id));
    if (ids.length === 0) return;
    const runId = world.random.pick(ids);
    const change = name === "cancel" ? cancelRun : retryRun;
    const knownSent = sent.map(({ id }) => String(id));
    call(world, { name, runId, knownSent }, ({ store }) => change(store, runId, Date.now()));
  };
}

/** A mail, and within the time that it takes to leave, something that must stop it. */
function racing(stop: Action): Action {
  return (world, address) => {
    start("signup")(world, address);
    world.later(world.random.int(0, 100), () => void stop(world, address));
  };
}

const leave: Action = (world, address) => trigger(world, "leave", address);

/** Each with its weight. */
const ACTIONS: [Action, number][] = [
  [start("signup"), 4],
  [start("order"), 3],
  [directMail, 5],
  [(world, address) => trigger(world, "pay", address), 2],
  [leave, 1],
  [racing(leave), 1],
  [racing(unsubscribe), 1],
  [racing(operate("cancel")), 1],
  [planEvents, 2],
  [unsubscribe, 1],
  [resubscribe, 1],
  [webhook, 2],
  [operate("retry"), 3],
  [operate("cancel"), 1],
];

export function tick(world: World): void {
  call(world, { name: "tick" }, ({ app }) => app.tick());
}

/** Actions come in bursts for one person, because races need them close together. */
export function planWorkload(world: World): void {
  const { random, scheduler, setup } = world;
  const actions = ACTIONS.flatMap(([action, weight]) => Array<Action>(weight).fill(action));
  let [at, address] = [0, ""];
  for (let count = 0; count < setup.actions; count++) {
    if (count === 0 || random.chance(0.4)) {
      at = random.int(0, setup.durationMs * random.pick([0.2, 1]));
      address = random.pick(peopleOf(world));
    }
    const [action, person] = [random.pick(actions), address];
    at += random.int(0, random.pick([0, 50, 300, 10 * SECOND]));
    scheduler.after(Math.min(at, setup.durationMs), OUTSIDE, () => void action(world, person));
  }
  const ticks = setup.ticks ? Math.min(setup.durationMs / (15 * SECOND), 30) : 0;
  for (let count = 0; count < ticks; count++) {
    scheduler.after(random.int(0, setup.durationMs), OUTSIDE, () => tick(world));
  }
}
