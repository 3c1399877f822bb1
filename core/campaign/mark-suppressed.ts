import type { Suppression } from "../../scaffolds/runtime/engine/records.js";
import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { type AddressTable, idFromHash, idOf, SUPPRESSED } from "./address-table.js";
import type { AppStore } from "./app-store.js";
import { readRemoteList } from "./suppressions.js";

/** Marks in `table` everyone who is suppressed from all marketing mail, or from `topic`. Names the lists that it read. */
export async function markSuppressed(
  env: Env,
  { store, name }: AppStore,
  table: AddressTable,
  topic?: string,
): Promise<string[]> {
  const remote = await readRemoteList(env, ({ emails, hashes }) => {
    for (const email of emails) table.change(idOf(addressKey(email)), SUPPRESSED);
    for (const hash of hashes) table.change(idFromHash(hash), SUPPRESSED);
  });
  const others = remote ? ["the remote list"] : [];
  if (!store) return others;

  const applies = (entry: Suppression): boolean =>
    !entry.topic || entry.topic === topic || entry.reason === "bounced";
  let cursor: string | undefined;
  do {
    const page = await store.listSuppressions({ limit: 2000, cursor });
    for (const { hash, address } of page.items.filter(applies)) {
      table.change(address === undefined ? idFromHash(hash) : idOf(addressKey(address)), SUPPRESSED);
    }
    cursor = page.cursor;
  } while (cursor);
  return [name, ...others];
}
