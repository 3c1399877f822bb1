import type { Terminal } from "../action.js";
import type { Status } from "./gather.js";

export function describeStatus(status: Status, paint: Terminal["paint"]): string {
  const { generated, settings, next } = status;
  const { send } = generated;
  const rows: [string, string | undefined | null][] = [
    ["App", status.framework && `${status.framework}, ${status.moduleSystem}, ${status.packageManager}`],
    ["Provider", status.provider && `${status.provider}, from ${status.from}`],
    ["Templates", status.templates.map(({ name }) => name).join(", ")],
    ["Automations", status.automations.map(({ id, enabled }) => (enabled ? id : `${id} (off)`)).join(", ")],
    [
      "Sending",
      send && `${send.framework} routes, ${send.backend ?? send.delay} delays, ${send.store} store`,
    ],
  ];
  const notes: [string, string[]][] = [
    ["Unset", settings.unset],
    ["To write", status.placeholders.map((name) => `${name} (a placeholder)`)],
    ["Edited", generated.edited],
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
