import type { FrequencyCap } from "../../scaffolds/runtime/mail/frequency-cap.js";
import type { Message } from "../../scaffolds/runtime/mail/message.js";
import type { AppStore } from "./app-store.js";
import type { Batching, Control, RowHandler } from "./batches.js";
import type { SentLog } from "./sent-log/write.js";
import type { Survey, SurveyOptions } from "./preflight.js";

/** What is done with each row of a list: one mail, or an enrolment in an automation. */
export interface Job extends Pick<SurveyOptions, "check" | "repeats"> {
  /** Its name in the sent log. */
  campaign: string;
  /** False for the outbox: it reads the sent log, and adds nothing to it. */
  logged: boolean;
  topic?: string | undefined;
  /** Left out where the job sends nothing itself. */
  cap?: FrequencyCap | undefined;
  words: { verb: string; done: string };
  batching: Batching;
  warnings: string[];
  /** For the summary, once the list is surveyed. */
  describe(
    survey: Survey,
    app: AppStore,
  ): Promise<{ facts: [string, string][]; first?: Message | undefined; question: string }>;
  /** Further fields of the `--json` reply. */
  data(survey: Survey, app: AppStore): Record<string, unknown>;
  start(log: SentLog, app: AppStore, control: Control): Promise<RowHandler>;
  next?: string;
  close(): Promise<void>;
}
