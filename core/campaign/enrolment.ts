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
import { automationById, readConfig } from "../host/config/read.js";
import { openHostStore } from "../host/store.js";
import { readTextFile } from "../host/text-file.js";
import { templatesDir } from "../templates/find.js";
import { listTemplates } from "../templates/list.js";
import type { CampaignContext, RowProcessor } from "./campaign.js";
import { matchColumns } from "./columns.js";
import type { List } from "./lists/read.js";
import { campaignKey } from "./sent-log/format.js";

/** The store batches concurrent calls into one query. */
const BATCH_SIZE = 250;

export interface EnrolmentOptions {
  /** The automation's id. */
  id: string;
  campaign?: string | undefined;
  log(line: string): void;
}

/** Starts a run for each row. The app executes the steps, with its own hooks and credentials. */
export interface Enrolment extends RowProcessor {
  kind: "enrolment";
  automation: Automation;
}

/** The automation and its templates, as text in which to look for the names of data fields. */
function codeOf(cwd: string, automation: Automation): string {
  const names = automation.steps.flatMap((step) => (step.type === "send" ? step.template : []));
  const used = listTemplates(templatesDir(cwd)).filter(({ name }) => names.includes(name));
  return [JSON.stringify(automation), ...used.map(({ file }) => readTextFile(file)?.text)].join("\n");
}

export function createEnrolment(
  { cwd, env, now }: CampaignContext,
  list: List,
  options: EnrolmentOptions,
): Enrolment {
  const { id, campaign: name = `automation:${id}` } = options;
  const automation = automationById(readConfig(cwd).config, id);
  if (automation.enabled === false) {
    throw new EmailError(
      "automation_off",
      `The automation "${id}" is switched off.`,
      'Remove its "enabled": false.',
    );
  }
  const { propsOf } = matchColumns(list, { code: codeOf(cwd, automation) });
  let store: Store | undefined;

  return {
    kind: "enrolment",
    automation,
    // The name depends on the database, so that a trial on a local one doesn't count for production.
    campaign: `${name}@${fingerprint(id, databaseUrl(env)).slice(0, 8)}`,
    writesLog: true,
    topic: automation.topic,
    batching: { batchSize: BATCH_SIZE, batchDelayMs: 0, concurrency: BATCH_SIZE },
    warnings: [],
    checkRow: (row) => void storableData(propsOf(row)),
    shouldResend: () => false,
    async start(log, app, { stop }) {
      store = await openHostStore(cwd, env, { create: true });
      const report = createReporter({ log: options.log }, env, now);
      // Starting a run needs only these fields. A real engine would also record this config as the deployed one.
      const engine = { store, report, now, retentionMs: durationMs("520w") } as Engine;
      return async (row) => {
        const consent = { address: row.key, marketing: true, topic: automation.topic };
        if ((await app.check(consent)).suppressed) return { status: "suppressed" };
        const person = await asStored(engine, readRecipient({ to: row.mailbox.address, data: propsOf(row) }));
        const { address } = person;
        // The store writes this key with the run. So nobody is enrolled twice, even after a crash before the log entry.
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
