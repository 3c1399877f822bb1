import { isOpen } from "../../scaffolds/runtime/mail/breaker.js";
import type { Outcome } from "../../scaffolds/runtime/mail/message.js";
import type { Send, SendRecord } from "../../scaffolds/runtime/mail/send-record.js";
import type { CampaignOutlet } from "./transport.js";

/** One row's send, as the pipeline last left it, and the provider's last answer to it. */
export interface RowState {
  send: Send | undefined;
  outcome: Outcome | undefined;
}

interface RowLog {
  /** Resolves once the intent is on the disk. */
  begin(): Promise<void>;
  settle(): void;
}

/**
 * The pipeline's record for one row: the send is in the sent log, and the rest is the outlet's. The campaign's lock
 * leaves no other writer to race with.
 */
export function createRowRecord(
  state: RowState,
  log: RowLog,
  outlet: CampaignOutlet,
  signal: AbortSignal,
  now: () => number,
): SendRecord {
  const { check, marksFor, reserveRate } = outlet;
  return {
    async checkSend(_id, consent) {
      const { suppressed, breaker } = await check(consent);
      return { send: state.send, suppressed, breaker };
    },

    async beginSend(send, guard) {
      const { suppressed, breaker } = await check(guard);
      // The key that guards a repeat can run out during the wait for a turn.
      const lapsed = send.repeatUntil > 0 && now() >= send.repeatUntil;
      if (suppressed || lapsed || signal.aborted || (isOpen(breaker) && !guard.ignoresBreaker)) return false;
      await log.begin();
      state.send = send;
      return true;
    },

    async settleSend(send) {
      state.send = send;
      log.settle();
      return true;
    },

    getEntry: (key) => marksFor(key, state.outcome).getEntry(key),
    setEntry: (key, mark, expected) => marksFor(key, state.outcome).setEntry(key, mark, expected),
    deleteEntry: (key, value) => marksFor(key, state.outcome).deleteEntry(key, value),
    ...(reserveRate && { reserveRate }),
  };
}
