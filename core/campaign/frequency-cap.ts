import type { List } from "./lists/read.js";
import { type FrequencyCap, takePlace } from "../../scaffolds/runtime/mail/frequency-cap.js";
import { fingerprint } from "../../scaffolds/runtime/mail/hash.js";
import { campaignKey } from "./sent-log/erase.js";
import { type AddressTable, CAPPED, idOf, keyOf, SENT, SUPPRESSED } from "./address-table.js";
import type { AppStore } from "./app-store.js";

/** The store joins calls that are made together into one query. */
const AT_ONCE = 250;

/** Names a campaign's place under each person's cap, so that a second attempt doesn't take a second place. */
export function placeId(campaign: string): string {
  return `bulk-${fingerprint(campaignKey(campaign))}`;
}

/**
 * Marks in `table` the rows that the cap holds back now, and writes nothing to the store. So the summary can count
 * them, and they use up no `--limit`. The pipeline asks again for each mail.
 */
export async function markCapped(
  list: List,
  table: AddressTable,
  { store }: AppStore,
  { campaign, cap }: { campaign: string; cap: FrequencyCap },
  now: () => number,
): Promise<void> {
  if (!store) return;
  const id = placeId(campaign);
  const readOnly = { getEntry: store.getEntry, setEntry: async () => true, deleteEntry: async () => {} };
  const mark = async (key: string): Promise<void> => {
    const address = await store.addressOf(key);
    if (await takePlace(readOnly, cap, { id, address }, now)) table.change(idOf(key), CAPPED);
  };
  const keys: string[] = [];
  for await (const { mailbox } of list.rows()) {
    const key = mailbox && keyOf(mailbox.address);
    if (key && !(table.get(idOf(key)) & (SENT | SUPPRESSED))) keys.push(key);
    if (keys.length === AT_ONCE) await Promise.all(keys.splice(0).map(mark));
  }
  await Promise.all(keys.map(mark));
}
