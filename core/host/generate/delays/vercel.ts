import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRecord, readPath } from "../../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../../scaffolds/runtime/mail/errors.js";
import { updateJsonText } from "../../config/update-text.js";
import { isTickPath, type Routing, reaches, routePath, scheduledJobs } from "../../detect/route-paths.js";
import type { Host } from "../../host.js";
import { parseJson } from "../../json.js";
import { readTextFile } from "../../text-file.js";
import { byHand, WIRED, type Wiring } from "../frameworks/framework.js";
import type { Strategy } from "./strategy.js";

const FILE = "vercel.json";
const TICK = "/api/automations/tick";

/** An entry that is there keeps its schedule, which may be the most that the user's plan allows. */
function wire({ root }: Host, routing: Routing): Wiring {
  const text = readTextFile(join(root, FILE))?.text;
  const entry = { path: routePath(routing, "tick"), schedule: "* * * * *" };
  if (text === undefined && existsSync(join(root, "vercel.ts"))) {
    return byHand("Unless it is there, add this to the crons in vercel.ts:", [JSON.stringify(entry)]);
  }
  const before = text?.trim() ? text : "{}\n";
  const json = parseJson(before, FILE);
  const crons = readPath(json, "crons") ?? [];
  if (!isRecord(json) || !Array.isArray(crons) || json.crons === null) {
    const message = `${FILE} must be an object, and its "crons" a list.`;
    throw new EmailError("invalid_json", message, "Correct it, and run this again.", { file: FILE });
  }
  const ticks = scheduledJobs(json).filter(({ path }) => isTickPath(path));
  if (ticks.some(({ path }) => reaches(routing, "tick", String(path).replace(/\?.*/, "")))) return WIRED;
  // A cron job doesn't follow a redirect, so a path that the app's settings have moved is corrected.
  for (const tick of ticks) {
    tick.path = String(tick.path).replace(new RegExp(`^(.*)${TICK}/?`), (_, written: string) =>
      routePath({ ...routing, basePath: routing.basePath ?? written }, "tick"),
    );
  }
  const content = updateJsonText(before, ticks.length > 0 ? json : { ...json, crons: [...crons, entry] });
  return {
    files: [{ path: FILE, content, policy: "merged", showDiff: text !== undefined }],
    instructions: [],
  };
}

export const vercel: Strategy = {
  name: "vercel",
  delay: "serverless",
  label: "Vercel Cron calls the tick route",
  words: /\bvercel\b/i,
  signs: { files: [FILE, "vercel.ts", ".vercel"] },
  wire,
  instructions: () => [
    "Set CRON_SECRET in the Vercel project. With a cron entry for each minute, a mail goes up to a minute late.",
    'The Hobby plan refuses a deployment whose cron runs more than daily. There, change the schedule to "0 9 * * *": a mail then goes up to a day late. A tick sends for 7 seconds; raise tickBudgetMs in your automations file to send more in each.',
  ],
  leftBehind: `The cron entry for ${TICK} stays in ${FILE}. It does no harm, and can go.`,
};
