import { join } from "node:path";
import { readLeniently } from "../../detect/read-leniently.js";
import { routePath } from "../../detect/route-paths.js";
import type { Strategy } from "./strategy.js";

function settingsFile(root: string): string {
  const inLocal = /^(export )?CRON_SECRET=\S/m.test(readLeniently(root, ".env.local"));
  return join(root, inLocal ? ".env.local" : ".env");
}

/** Cron has none of the app's variables, so the line reads the secret from a file. That keeps it out of cron's log too. */
function crontabLine(file: string, path: string): string {
  const quoted = `'${file.replaceAll("'", String.raw`'\''`)}'`;
  const secret = String.raw`$(sed -En 's/^(export )?CRON_SECRET=([^[:space:]]+).*/\2/p' ${quoted} | tail -n 1 | tr -d "\"'")`;
  const command = `curl -fsS -o /dev/null -H "Authorization: Bearer ${secret}" https://YOUR-APP${path}`;
  // To cron, a bare % ends the command.
  return `* * * * * ${command.replaceAll("%", String.raw`\%`)}`;
}

export const cron: Strategy = {
  name: "cron",
  delay: "cron",
  label: "Any scheduler calls the tick route",
  words: /\bcron(tab|job)?s?\b/i,
  instructions({ root }, routing) {
    const file = settingsFile(root);
    return [
      [
        'Have a scheduler call the tick route each minute, with the header "Authorization: Bearer <CRON_SECRET>". In a crontab:',
        `  ${crontabLine(file, routePath(routing, "tick"))}`,
        `Put your app's address for YOUR-APP. Cron has none of the app's variables, so the line reads CRON_SECRET from ${file}. On another machine, name a file there that has it.`,
      ].join("\n"),
    ];
  },
};
