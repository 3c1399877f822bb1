import type { List } from "./lists/read.js";
import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";
import { sendUnrecorded } from "../../scaffolds/runtime/mail/send-now.js";
import { createThrottle } from "../../scaffolds/runtime/mail/throttle.js";
import type { Sender } from "./send-row.js";
import { hasMailbox } from "./preflight.js";

/** Sends the first rows' mails to one address, with that address's own unsubscribe link. Gives how many. */
export async function sendTestMails(
  { composer, adapter, limits, now }: Sender,
  list: List,
  to: string,
  count = 1,
): Promise<number> {
  const throttle = createThrottle(() => ({ concurrency: 1, perSecond: limits.maxPerSecond }));
  const outlet = { adapter, throttle, recent: {} };
  let sent = 0;
  for await (const row of list.rows()) {
    if (sent === count) break;
    if (!hasMailbox(row)) continue;
    const message = await composer.compose(row, now(), parseMailbox(to)?.address ?? to);
    await sendUnrecorded(outlet, message);
    sent += 1;
  }
  return sent;
}
