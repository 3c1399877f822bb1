import { asksForList, handleList, type ListPage } from "../../runtime/consent/list.js";
import type { UnsubscribePageOptions } from "../../runtime/consent/page.js";
import { handleUnsubscribe, type OptOuts } from "../../runtime/consent/unsubscribe.js";
import { failureReply } from "../../runtime/http/reply.js";
import { addressKey } from "../../runtime/mail/address.js";
import { spellingsOf } from "../../runtime/mail/spellings.js";

/** The page's words and look: `text`, `colors`, `logo` and more. */
const unsubscribePage: UnsubscribePageOptions = {};

/** What this Worker uses of a KV namespace. */
interface Namespace {
  get(key: string): Promise<string | null>;
  put(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
  list(options: {
    prefix: string;
    limit: number;
    cursor: string | null;
  }): Promise<{ keys: { name: string }[]; list_complete: boolean; cursor?: string }>;
}

interface Bindings {
  UNSUBSCRIBES: Namespace;
  UNSUBSCRIBE_SECRET?: string;
  UNSUBSCRIBE_SECRET_PREVIOUS?: string;
  SUPPRESSION_CHECK_TOKEN?: string;
}

/** `v1` is the version of the keys' format. */
function prefixOf(topic?: string): string {
  return topic ? `v1:topic:${encodeURIComponent(topic)}:` : "v1:all:";
}

function optOutsIn(kv: Namespace): OptOuts {
  return {
    async add(address, topic) {
      const key = prefixOf(topic) + addressKey(address);
      // KV refuses a second write to a key within a second, as a double click would make.
      await kv.put(key, new Date().toISOString()).catch(async (error: unknown) => {
        if ((await kv.get(key)) === null) throw error;
      });
    },
    async remove(address, topic) {
      // The first release kept an international address as the link spelt it.
      const spellings = new Set([...spellingsOf(address), address.toLowerCase()]);
      await Promise.all([...spellings].map((spelling) => kv.delete(prefixOf(topic) + spelling)));
    },
  };
}

function pagesOf(kv: Namespace): ListPage {
  return async ({ limit, cursor = null }) => {
    const prefix = prefixOf();
    const page = await kv.list({ prefix, limit, cursor });
    const emails = page.keys.map(({ name }) => name.slice(prefix.length));
    return { emails, cursor: page.list_complete ? undefined : page.cursor };
  };
}

export default {
  fetch(request: Request, { UNSUBSCRIBES: kv, ...env }: Bindings): Promise<Response> {
    const report = console.error;
    if (!asksForList(request))
      return handleUnsubscribe(request, { env, optOuts: optOutsIn(kv), report, unsubscribePage });
    return handleList(request, env, pagesOf(kv)).catch((error: unknown) => failureReply(error, report));
  },
};
