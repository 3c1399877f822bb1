import type { Strategy } from "./strategy.js";

export const cron: Strategy = {
  name: "cron",
  delay: "cron",
  label: "Any scheduler calls the tick route",
  words: /\bcron(tab|job)?s?\b/i,
  instructions: () => [
    [
      "Have a scheduler call the tick route each minute. In a crontab:",
      '  * * * * * curl -fsS -H "Authorization: Bearer $CRON_SECRET" https://YOUR-APP/api/automations/tick',
    ].join("\n"),
  ],
};
