import { Cron, CronPattern } from "croner";
import { messageOf } from "../mail/errors.js";
import { descriptorOf } from "../steps/index.js";
import { branchesOf } from "./branches.js";
import type { Automation, Step } from "./schema.js";

export interface Problem {
  /** Such as `automations[0].steps[2].duration`. */
  path: string;
  message: string;
  hint: string;
}

const COPY_HINT = "To run it in both places, add a copy of the step with another id.";

export type Report = (path: string, message: string, hint: string) => void;

/** `ids` holds undefined for an item that has no usable id. */
export function checkIds(ids: (string | undefined)[], list: string, report: Report): void {
  const seen = new Set<string | undefined>();
  for (const [index, id] of ids.entries()) {
    if (id !== undefined && seen.has(id)) {
      report(`${list}[${index}].id`, `Duplicate id "${id}"`, "Give each one a different id.");
    }
    seen.add(id);
  }
}

function checkTimeZone(timeZone: string | undefined, path: string, report: Report): void {
  try {
    if (timeZone !== undefined) new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    report(path, `Unknown time zone "${timeZone}"`, "Use a name such as Europe/Berlin or UTC.");
  }
}

function checkCron(cron: string, report: Report): void {
  const hint = 'Write minute, hour, day, month and weekday: "0 9 * * 1" is Mondays at 09:00.';
  try {
    // `Cron` alone would take a date as well.
    new CronPattern(cron);
    if (!new Cron(cron).nextRun(new Date(0)))
      report("trigger.cron", "No date matches this cron expression", hint);
  } catch (error) {
    report("trigger.cron", `Not a cron expression (${messageOf(error).replace("CronPattern: ", "")})`, hint);
  }
}

function checkBranches(steps: Step[], report: Report): void {
  const known = new Set(steps.map((step) => step.id));
  const claims = new Map<string, { owner: string; path: string }>();
  for (const [index, step] of steps.entries()) {
    for (const branch of branchesOf(step)) {
      for (const [place, id] of branch.steps.entries()) {
        const path = `steps[${index}].${branch.path}[${place}]`;
        const owner = claims.get(id)?.owner ?? step.id;
        if (!known.has(id)) report(path, `No step has the id "${id}"`, "Add that step, or name another.");
        else if (owner !== step.id) report(path, `"${id}" already belongs to "${owner}"`, COPY_HINT);
        else if (branch.steps.indexOf(id) < place) report(path, `"${id}" is named twice`, COPY_HINT);
        else claims.set(id, { owner, path });
      }
    }
  }
  for (const [id, { owner, path }] of claims) {
    const chain = [id];
    let above: string | undefined = owner;
    while (above !== undefined && !chain.includes(above)) {
      chain.unshift(above);
      above = claims.get(above)?.owner;
    }
    if (above !== id) continue;
    report(
      path,
      `Branches form a cycle: ${[id, ...chain].join(" → ")}`,
      "A branch can't contain the step that it belongs to.",
    );
    claims.delete(id);
  }
}

/** Finds the mistakes that the schema can't express. Paths start at the automation. */
export function checkAutomation({ trigger, sendWindow, steps }: Automation, report: Report): void {
  if (trigger.type === "schedule") {
    checkCron(trigger.cron, report);
    checkTimeZone(trigger.timezone, "trigger.timezone", report);
  }
  checkTimeZone(sendWindow?.timezone, "sendWindow.timezone", report);
  const { from = "00:00", to = "24:00" } = sendWindow ?? {};
  if (from === to || from === "24:00") {
    report("sendWindow.from", "This window never opens", 'Give it a length, such as "09:00" to "17:00".');
  }
  const ids = steps.map((step) => step.id);
  checkIds(ids, "steps", report);
  for (const [index, step] of steps.entries()) {
    const problem = descriptorOf(step.type).check?.(step);
    if (problem) report(`steps[${index}].${problem.field}`, problem.message, problem.hint);
  }
  checkBranches(steps, report);
}
