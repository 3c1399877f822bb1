import type { Queued } from "../../../scaffolds/runtime/engine/queue-email.js";
import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { DUE_TIMES, digestTag, mailName, peopleOf } from "../app.js";
import type { World } from "../world.js";
import { callsOf, isInDoubt, optOutsOf, retriesOf, type Stored, type StoredRun } from "./facts.js";

const wasDelivered = ({ requests }: World, name: string): boolean =>
  requests.some(({ mail, delivered }) => delivered && mail === name);

/** Each call that was told "yes", and each member of the audience, has a run or a mail. */
function* brokenPromises(world: World, { runs }: Stored): Generator<string> {
  const owed = [
    ...callsOf(world, ["order", "queueEmail"], { ok: true }),
    ...callsOf(world, ["signup"], { ok: true }).filter(({ tag }) =>
      callsOf(world, ["signup"], { tag }).every(({ process }) => !process.release.startsWith("welcome")),
    ),
  ].map(({ tag }) => tag);
  // After downtime only the last due time counts.
  if (world.setup.schedule) owed.push(...peopleOf(world).map((to) => digestTag(Math.max(...DUE_TIMES), to)));
  for (const tag of owed) if (!runs.some((run) => run.tag === tag)) yield `${tag} has no run`;

  for (const { name, tag, keyed, ok, result } of callsOf(world, ["sendEmail", "queueEmail"])) {
    const went = wasDelivered(world, `${tag} direct`);
    const toldSent = ok && (name === "sendEmail" || (result as Queued).status === "sent");
    const toldNotSent = isEmailError(result) && /^send_(?!unknown)/.test(result.code);
    if (toldSent && !went) yield `${name} ${tag} said "sent", and nothing went`;
    if (toldNotSent && went && !keyed) yield `${name} ${tag} said "not sent", and it went`;
  }
}

function* wrongRecords(world: World, { sends }: Stored): Generator<string> {
  for (const send of sends.filter((each) => !isInDoubt(each))) {
    const last = world.requests.findLast(({ sendId, delivered }) => delivered && sendId === send.id);
    if (send.status === "sent" && !last) yield `${send.id} is on record as sent, and it never went`;
    if (send.status === "sent" || !last) continue;
    // Once an operator has repeated a send in doubt, the record tells of the repeat.
    const repeated = retriesOf(world, send).some(({ ended = Infinity }) => ended > last.step);
    if (!repeated) yield `${send.id} is on record as "${send.status}", and it went`;
  }
}

function* droppedMails(world: World, run: StoredRun): Generator<string> {
  const steps = run.plan.steps.filter((step) => step.type === "send");
  for (const subject of new Set(steps.map((step) => step.subject ?? "direct"))) {
    const ids = steps.filter((step) => (step.subject ?? "direct") === subject).map(({ id }) => id);
    const mail = mailName(run.to, subject);
    const inDoubt = run.sends.some((send) => ids.includes(send.stepId ?? "send") && isInDoubt(send));
    const skipped =
      run.history.some(({ stepId, outcome, why }) => ids.includes(stepId) && outcome === "skipped" && why) &&
      optOutsOf(world, run.address, run.automationId).length > 0;
    if (!wasDelivered(world, mail) && !inDoubt && !skipped) yield `run ${run.id} completed without "${mail}"`;
  }
}

function hasCause(
  world: World,
  { id, address, state, automationId, plan, finishedAt = 0 }: StoredRun,
): boolean {
  if (state === "exited") return callsOf(world, ["leave", "basic", "pro"], { address }).length > 0;
  if (state === "expired") return finishedAt >= (plan.queued?.expiresAt ?? Infinity);
  if (state !== "cancelled") return true;
  const removed = world.calls.some(({ process }) => process.release === `${automationId} removed`);
  return removed || callsOf(world, ["cancel"], { runId: id }).length > 0;
}

function* problems(world: World, stored: Stored): Generator<string> {
  yield* brokenPromises(world, stored);
  yield* wrongRecords(world, stored);
  for (const run of stored.runs.filter(({ finishedAt }) => finishedAt !== undefined)) {
    if (run.state === "completed") yield* droppedMails(world, run);
    else if (!run.reason || !hasCause(world, run)) yield `run ${run.id} is ${run.state} for no reason`;
  }
}

export function checkListed(world: World, stored: Stored): void {
  for (const problem of problems(world, stored)) world.violate("sent or listed", problem);
}
