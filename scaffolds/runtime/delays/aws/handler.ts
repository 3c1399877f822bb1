import type { Automations, TickResult } from "../../engine/api.js";
import { messageOf, redact } from "../../mail/errors.js";
import type { Env } from "../../mail/message.js";
import { readWake } from "../support/wake-ups.js";

/** A batch from SQS, a wake-up from the state machine, or anything else from a schedule. */
export interface LambdaEvent {
  Records?: { messageId: string; body: string }[];
  wake?: unknown;
}

export interface BatchReply {
  batchItemFailures: { itemIdentifier: string }[];
}

export type LambdaHandler = (
  event: LambdaEvent,
  context: { getRemainingTimeInMillis(): number },
) => Promise<BatchReply | TickResult | undefined>;

/** A sweep ends before the next minute's starts. */
const LONGEST_SWEEP_MS = 50_000;

export function createLambdaHandler(
  automations: Pick<Automations, "wake" | "tick">,
  log: (line: string) => void = console.error,
  env: Env = process.env,
): LambdaHandler {
  /** Only the messages that failed come again, if the trigger has ReportBatchItemFailures. */
  async function takeBatch(records: NonNullable<LambdaEvent["Records"]>): Promise<BatchReply> {
    const batchItemFailures: BatchReply["batchItemFailures"] = [];
    await Promise.all(
      records.map(async ({ messageId, body }) => {
        try {
          await automations.wake(readWake(JSON.parse(body)));
        } catch (error) {
          log(`[email] SQS message ${messageId} failed: ${redact(messageOf(error), env)}`);
          batchItemFailures.push({ itemIdentifier: messageId });
        }
      }),
    );
    return { batchItemFailures };
  }

  return async (event, context) => {
    if (event.Records) return takeBatch(event.Records);
    if (event.wake !== undefined) {
      await automations.wake(readWake(event.wake));
      return undefined;
    }
    // The other half is for the sends in flight: one that Lambda cuts off is left in doubt.
    return automations.tick({ budgetMs: Math.min(context.getRemainingTimeInMillis() / 2, LONGEST_SWEEP_MS) });
  };
}
