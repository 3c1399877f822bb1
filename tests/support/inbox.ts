import { EventEmitter, once } from "node:events";

export interface Inbox<Mail> {
  mails: Mail[];
  waitForMails(count: number, timeoutMs?: number): Promise<Mail[]>;
}

export function createInbox<Mail>(): { inbox: Inbox<Mail>; keep(mail: Mail): void } {
  const arrivals = new EventEmitter().setMaxListeners(0);
  const mails: Mail[] = [];

  async function waitForMails(count: number, timeoutMs = 30_000): Promise<Mail[]> {
    const signal = AbortSignal.timeout(timeoutMs);
    while (mails.length < count) {
      await once(arrivals, "mail", { signal }).catch(() => {
        throw new Error(`Expected ${count} mails within ${timeoutMs} ms, and got ${mails.length}.`);
      });
    }
    return mails;
  }

  return { inbox: { mails, waitForMails }, keep: (mail) => void arrivals.emit("mail", mails.push(mail)) };
}
