import type { Suppression } from "../../scaffolds/runtime/engine/records.js";
import { createReporter } from "../../scaffolds/runtime/engine/report.js";
import type { Store } from "../../scaffolds/runtime/engine/store.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Consent, SendCheck } from "../../scaffolds/runtime/mail/send-record.js";
import { openHostStore } from "../host/store.js";
import type { CampaignContext } from "./campaign.js";

/** How often a campaign looks for a database that wasn't there when it began. */
const LOOK_AGAIN_MS = 1000;

/** These methods also work on the first release's tables, so a campaign needs no migration. */
type UsedStore = Pick<
  Store,
  | "checkSend"
  | "getEntry"
  | "setEntry"
  | "deleteEntry"
  | "reserveRate"
  | "addressOf"
  | "listSuppressions"
  | "close"
>;

/** The app's database, as a campaign uses it. A campaign never creates or migrates it. */
export interface AppStore {
  /** Undefined if there was no database at the start. */
  store: UsedStore | undefined;
  /** Looks again if there was none: `suppress`, `forget` or the app may have created it since. */
  latest(): Promise<UsedStore | undefined>;
  /** Called for each row, because a campaign can take hours, and people unsubscribe meanwhile. */
  check(consent: Consent): Promise<SendCheck>;
  close(): Promise<void>;
}

export async function openAppStore({ cwd, env, now, database }: CampaignContext): Promise<AppStore> {
  function unreadable(error: unknown): never {
    throw new EmailError(
      "suppression_failed",
      `The suppression list in ${database} can't be read: ${createReporter({}, env, now).describe(error)}`,
      "Nothing is sent without it. Check EMAIL_DATABASE_URL, and run this again.",
    );
  }

  function guarded<Args extends unknown[], Value>(call: (...args: Args) => Promise<Value>): typeof call {
    return (...args) => call(...args).catch(unreadable);
  }

  async function open(): Promise<UsedStore | undefined> {
    let store: Store | undefined;
    try {
      store = await openHostStore(cwd, env);
      // It connects at its first query.
      await store.listSuppressions({ limit: 1 });
    } catch (error) {
      await store?.close();
      return isEmailError(error) && error.code === "no_database" ? undefined : unreadable(error);
    }
    return {
      ...store,
      checkSend: guarded(store.checkSend),
      getEntry: guarded(store.getEntry),
      setEntry: guarded(store.setEntry),
      addressOf: guarded(store.addressOf),
      listSuppressions: guarded(store.listSuppressions),
    };
  }

  let opened = open();
  const store = await opened;
  let lookedAt = performance.now();

  function latest(): Promise<UsedStore | undefined> {
    lookedAt = performance.now();
    opened = opened.then((found) => found ?? open());
    return opened;
  }

  return {
    store,
    latest,
    async check(consent) {
      const found = store ?? (await (performance.now() - lookedAt < LOOK_AGAIN_MS ? opened : latest()));
      // A campaign's own sends are in its log, so no send has this id.
      return found ? found.checkSend(`bulk:${consent.address}`, consent) : {};
    },
    close: async () => (await opened)?.close(),
  };
}

export async function forEachSuppression(
  store: Pick<Store, "listSuppressions">,
  visit: (entry: Suppression) => void,
): Promise<void> {
  let cursor: string | undefined;
  do {
    const page = await store.listSuppressions({ limit: 2000, cursor });
    for (const entry of page.items) visit(entry);
    cursor = page.cursor;
  } while (cursor);
}
