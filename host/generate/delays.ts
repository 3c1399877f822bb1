import type { Setting } from "./env-example.js";

export interface DelayChoice {
  name: string;
  label: string;
  scaffold: string;
  settings: Setting[];
  /** What the user still has to do for waiting runs to wake. */
  instructions?: string;
}

export const DELAYS: DelayChoice[] = [
  {
    name: "inline",
    label: "Timers in your app's own process; nothing else to run",
    scaffold: "delays/inline.ts",
    settings: [],
  },
  {
    name: "cron",
    label: "Any scheduler calls the tick route",
    scaffold: "delays/cron.ts",
    settings: [],
    instructions: [
      "Have a scheduler call the tick route each minute. In a crontab:",
      '  * * * * * curl -fsS -H "Authorization: Bearer $CRON_SECRET" https://YOUR-APP/api/automations/tick',
    ].join("\n"),
  },
];
