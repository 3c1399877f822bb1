import { openHostStore } from "../../host/store.js";
import type { Suppression } from "../../scaffolds/engine/records.js";
import { createReporter } from "../../scaffolds/engine/report.js";
import type { Store } from "../../scaffolds/engine/store.js";
import { addressKey } from "../../scaffolds/runtime/address.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/errors.js";
import type { Context } from "../action.js";
import { databaseName } from "../with-store.js";
import { type AddressTable, idFromHash, idOf, SUPPRESSED } from "./address-table.js";
import { readRemoteList } from "./remote-list.js";

export interface Suppressions {
  /** The lists that were read, as a person would name them. */
  checked: string[];
  /** Asks the host's store again: a campaign can take hours, and people unsubscribe meanwhile. */
  stops?: ((address: string) => Promise<boolean>) | undefined;
  close(): Promise<void>;
}

/** Marks in `table` everyone who is suppressed from all marketing mail, or from `topic`. */
export async function readSuppressions(
  context: Context,
  table: AddressTable,
  topic?: string,
): Promise<Suppressions> {
  const { cwd, env, now } = context;
  const applies = (entry: Suppression): boolean =>
    !entry.topic || entry.topic === topic || entry.reason === "bounced";
  const unreadable = (error: unknown): EmailError =>
    new EmailError(
      "suppression_failed",
      `The suppression list in ${databaseName(context)} can't be read: ${createReporter({}, env, now).describe(error)}`,
      "Nothing is sent without it. Check EMAIL_DATABASE_URL, and run this again.",
    );

  async function readStore(): Promise<Store | undefined> {
    let store: Store | undefined;
    try {
      store = await openHostStore(cwd, env);
      let cursor: string | undefined;
      do {
        const page = await store.listSuppressions({ limit: 2000, cursor });
        for (const { hash } of page.items.filter(applies)) table.change(idFromHash(hash), SUPPRESSED);
        cursor = page.cursor;
      } while (cursor);
      return store;
    } catch (error) {
      await store?.close();
      if (isEmailError(error) && error.code === "no_database") return undefined;
      throw unreadable(error);
    }
  }

  const remote = await readRemoteList(env, ({ emails, hashes }) => {
    for (const email of emails) table.change(idOf(addressKey(email.normalize())), SUPPRESSED);
    for (const hash of hashes) table.change(idFromHash(hash), SUPPRESSED);
  });
  const store = await readStore();
  return {
    checked: [...(store ? [databaseName(context)] : []), ...(remote ? ["the remote list"] : [])],
    stops:
      store &&
      ((address) =>
        store.suppressionsOf(address).then(
          (found) => found.some(applies),
          (error: unknown) => Promise.reject(unreadable(error)),
        )),
    close: async () => store?.close(),
  };
}
