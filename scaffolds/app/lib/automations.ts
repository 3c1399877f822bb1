// This file is yours: an upgrade never replaces your edits.
import { defineAutomations } from "../email/backend.js";

export const automations = defineAutomations({
  /**
   * Today's facts, merged over a run's data each time it wakes, so that a condition after a delay can see
   * that someone has paid since. If this throws, the run waits and tries again.
   */
  async loadData() {
    // It is given the run. For example: return { user: await db.users.findByEmail(run.to) };
    return {};
  },

  /** The recipients, as `{ to, data }`, of a schedule that has no `to`. */
  async audience() {
    // It is given the schedule. For example: return (await db.users.subscribed()).map((user) => ({ to: user.email }));
    return undefined;
  },

  // unsubscribePage: { text, colors, logo } changes the unsubscribe page.
  // onEvent(event) {} feeds your own logs.
  // onDelay({ runId, resumeAt }) {} takes over waking: call resumeAutomation(runId) when it is time.
});

export const {
  trigger,
  executeAutomation,
  resumeAutomation,
  tick,
  startWorker,
  suppress,
  unsuppress,
  forget,
  handleRequest,
  close,
} = automations;
