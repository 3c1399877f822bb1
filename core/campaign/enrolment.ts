import type { List } from "./lists/read.js";
import { describeStep } from "../host/config/describe.js";
import { automationById, readConfig } from "../host/config/read.js";
import { openHostStore } from "../host/store.js";
import { readTextFile } from "../host/text-file.js";
import { templatesDir } from "../templates/find.js";
import { listTemplates } from "../templates/list.js";
import { durationMs } from "../../scaffolds/runtime/config/duration.js";
import type { Automation } from "../../scaffolds/runtime/config/schema.js";
import type { Engine } from "../../scaffolds/runtime/engine/engine.js";
import { createReporter } from "../../scaffolds/runtime/engine/report.js";
import { storableData } from "../../scaffolds/runtime/engine/run-data.js";
import { asStored, newRun, onceFor, readRecipient, record } from "../../scaffolds/runtime/engine/start.js";
import type { Store } from "../../scaffolds/runtime/engine/store.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import { databaseUrl } from "../../scaffolds/runtime/stores/database-url.js";
import type { Context } from "../../actions/action.js";
import { campaignKey } from "./sent-log/erase.js";
import { plural } from "../../actions/table.js";
import { databaseName } from "../../actions/with-store.js";
import { matchColumns } from "./columns.js";
import type { Job } from "./job.js";

/** The store joins calls that are made together into one query. */
const AT_ONCE = 250;

/** All the text in which the automation may name a field of its data. */
function codeOf(cwd: string, automation: Automation): string {
  const names = automation.steps.flatMap((step) => (step.type === "send" ? step.template : []));
  const used = listTemplates(templatesDir(cwd)).filter(({ name }) => names.includes(name));
  return [JSON.stringify(automation), ...used.map(({ file }) => readTextFile(file)?.text)].join("\n");
}

/** Starts a run for each row, and carries out no step: the app does, with its own hooks and credentials. */
export function createEnrolment(context: Context, list: List, id: string, name = `automation:${id}`): Job {
  const { cwd, env, now, terminal } = context;
  const automation = automationById(readConfig(cwd).config, id);
  if (automation.enabled === false) {
    throw new EmailError(
      "automation_off",
      `The automation "${id}" is switched off.`,
      'Remove its "enabled": false.',
    );
  }
  const { propsOf } = matchColumns(list, { code: codeOf(cwd, automation) });
  const database = databaseName(context);
  let store: Store | undefined;

  return {
    // A rehearsal on a local database must not count for the real one.
    campaign: `${name}@${fingerprint(id, databaseUrl(env)).slice(0, 8)}`,
    logged: true,
    topic: automation.topic,
    words: { verb: "enrol", done: "enrolled" },
    batching: { batchSize: AT_ONCE, batchDelayMs: 0, concurrency: AT_ONCE },
    warnings: [],
    next: "The app's worker, or its next tick, carries out the runs. Follow them with `email-automater runs list`.",
    check: (row) => void storableData(propsOf(row)),
    repeats: () => false,
    describe: async ({ queued }) => ({
      facts: [
        ["Automation", `${id}, in ${database}`],
        ["First step", automation.steps.slice(0, 1).map(describeStep).join("") || "none"],
      ],
      question: `Enrol ${plural(queued, "person", "people")} in ${id}?`,
    }),
    data: ({ counts }) => ({ automation: id, database, enrolled: counts.sent }),
    async start(log, app, { stop }) {
      store = await openHostStore(cwd, env, { create: true });
      const report = createReporter({ log: terminal.say }, env, now);
      // Starting a run reads no more than this. A whole engine would tell the store that this config is deployed.
      const engine = { store, report, now, retentionMs: durationMs("520w") } as Engine;
      return async (row) => {
        const consent = { address: row.key, marketing: true, topic: automation.topic };
        if ((await app.check(consent)).suppressed) return { status: "suppressed" };
        const person = await asStored(engine, readRecipient({ to: row.mailbox.address, data: propsOf(row) }));
        const { address } = person;
        // The key is written with the run, so a crash before the log's line enrols nobody twice.
        const once = onceFor(engine, "bulk", id, campaignKey(name), address);
        const { started } = await record(engine, {
          address,
          once,
          starts: [newRun(engine, automation, person, false)],
        });
        log.append({ email: address, status: "sent" }).catch(stop);
        return { status: started.length > 0 ? "sent" : "alreadySent" };
      };
    },
    close: async () => store?.close(),
  };
}
