import type { Terminal } from "../action.js";
import type { Status } from "./gather.js";

const MOST_LISTED = 8;
const EJECTED = "ejected; `email-automater upgrade --vendor` makes it a few generated modules";

/** A formatter touches every file. */
function shortened(paths: string[]): string[] {
  const more = paths.length - MOST_LISTED;
  return more > 0 ? [...paths.slice(0, MOST_LISTED), `and ${more} more`] : paths;
}

export function describeStatus(status: Status, paint: Terminal["paint"]): string {
  const { generated, settings, next } = status;
  const { send } = generated;
  const rows: [string, string | undefined | null][] = [
    [
      "App",
      status.framework &&
        `${status.framework}, ${status.language}, ${status.moduleSystem}, ${status.packageManager}`,
    ],
    ["Provider", status.provider && `${status.provider}, from ${status.from}`],
    ["Templates", status.templates.map(({ name }) => name).join(", ")],
    ["Automations", status.automations.map(({ id, enabled }) => (enabled ? id : `${id} (off)`)).join(", ")],
    [
      "Sending",
      generated.sendOnly
        ? "sendEmail only"
        : send && `${send.framework} routes, ${send.backend ?? send.delay} delays, ${send.store} store`,
    ],
    ["Runtime", generated.runtime ? (generated.vendored ? "vendored" : EJECTED) : undefined],
  ];
  const notes: [string, string[]][] = [
    ["Unset", settings.unset],
    ["Outbox", status.outbox ? ["EMAIL_OUTBOX is set, so all mail goes to .email/outbox"] : []],
    ["To write", status.placeholders.map((name) => `${name} (a placeholder)`)],
    ["Edited", shortened(generated.edited)],
    ["Upgrade", generated.upgradeWaiting ? ["waiting: run `email-automater upgrade`"] : []],
  ];
  const lines = [
    ...rows,
    ...notes.filter(([, items]) => items.length).map(([name, items]) => [name, items.join(", ")]),
  ].map(([name, value]) => `${paint.bold(`${name}`.padEnd(13))}${value || paint.dim("none")}`);
  const problems = status.problems.map(
    ({ message, hint }) => `${paint.yellow("Problem:")} ${message} ${hint}`,
  );
  const step = next ? [`${paint.cyan("Next:")} ${next.why} Run \`email-automater ${next.action}\`.`] : [];
  return [lines.join("\n"), ...problems, ...step].join("\n\n");
}
