import { openHostStore } from "../host/store.js";
import { createReporter } from "../../scaffolds/runtime/engine/report.js";
import type { Store } from "../../scaffolds/runtime/engine/store.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Consent, SendCheck } from "../../scaffolds/runtime/mail/send-record.js";
import type { Context } from "../../actions/action.js";
import { databaseName } from "../../actions/with-store.js";

/** How often a campaign looks for a database that wasn't there when it began. */
const LOOK_AGAIN_MS = 1000;

/** All of it works on the first release's tables. */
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

/** The app's database, as a campaign uses it. It is never made or migrated from here. */
export interface AppStore {
  name: string;
  /** Undefined where there was none at the start. */
  store: UsedStore | undefined;
  /** Looks again if there was none: `suppress`, `forget` or the app may have made it since. */
  latest(): Promise<UsedStore | undefined>;
  /** Asked for each row: a campaign can take hours, and people unsubscribe meanwhile. */
  check(consent: Consent): Promise<SendCheck>;
  close(): Promise<void>;
}

export async function openAppStore(context: Context): Promise<AppStore> {
  const { cwd, env, now } = context;
  const name = databaseName(context);

  function unreadable(error: unknown): never {
    throw new EmailError(
      "suppression_failed",
      `The suppression list in ${name} can't be read: ${createReporter({}, env, now).describe(error)}`,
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
    name,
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
