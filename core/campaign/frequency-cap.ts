import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import { type FrequencyCap, takePlace } from "../../scaffolds/runtime/mail/frequency-cap.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import { type AddressTable, CAPPED, idOf, SENT, SUPPRESSED } from "./address-table.js";
import type { AppStore } from "./app-store.js";
import type { List } from "./lists/read.js";
import { campaignKey } from "./sent-log/format.js";

/** The store batches concurrent calls into one query. */
const BATCH_SIZE = 250;

/** The id under which a campaign's mail counts against a person's cap. It is fixed, so a retry doesn't count twice. */
export function capEntryId(campaign: string): string {
  return `bulk-${fingerprint(campaignKey(campaign))}`;
}

/**
 * Flags in `table` the rows that are at the cap now, so that the summary counts them and `--limit` doesn't.
 * It writes nothing to the store: the pipeline checks the cap again for each mail.
 */
export async function markCapped(
  list: List,
  table: AddressTable,
  { store }: AppStore,
  { campaign, cap }: { campaign: string; cap: FrequencyCap },
  now: () => number,
): Promise<void> {
  if (!store) return;
  const id = capEntryId(campaign);
  const readOnly = { getEntry: store.getEntry, setEntry: async () => true, deleteEntry: async () => {} };
  const mark = async (key: string): Promise<void> => {
    const address = await store.addressOf(key);
    if (await takePlace(readOnly, cap, { id, address }, now)) table.change(idOf(key), CAPPED);
  };
  const keys: string[] = [];
  for await (const { mailbox } of list.rows()) {
    const key = mailbox && addressKey(mailbox.address);
    if (key && !(table.get(idOf(key)) & (SENT | SUPPRESSED))) keys.push(key);
    if (keys.length === BATCH_SIZE) await Promise.all(keys.splice(0).map(mark));
  }
  await Promise.all(keys.map(mark));
}
