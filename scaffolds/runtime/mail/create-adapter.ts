import { checkMessage } from "./check-message.js";
import { messageOf, redact } from "./errors.js";
import type { Adapter, Env, Message, Outcome, Provider } from "./message.js";
import { createOutbox, outboxIsForced } from "./outbox.js";

export interface AdapterOptions {
  env?: Env | undefined;
  /** The folder that holds `.email/outbox`. */
  root?: string | undefined;
  /** For one attempt, from connecting to the answer. */
  timeoutMs?: number | undefined;
  log?: ((line: string) => void) | undefined;
}

const SEND_TIMEOUT_MS = 20_000;

/** Reads the environment on use, so that importing this during a build needs no credentials. */
export function createAdapter(provider: Provider, options: AdapterOptions = {}): Adapter {
  const env = options.env ?? process.env;
  let connected: Adapter | undefined;

  function outbox(why: string): Adapter {
    const log = options.log ?? console.warn;
    return createOutbox(options.root ?? process.cwd(), (file) => log(`${why}, so this mail is in ${file}`));
  }

  function current(): Adapter {
    if (outboxIsForced(env)) return outbox("EMAIL_OUTBOX is set");
    if (connected) return connected;
    const missing = provider.missingSetting(env);
    if (missing && env.NODE_ENV !== "production") return outbox(`${missing} is not set`);
    if (missing) return unusable(provider, `${missing} is not set. Production needs it to send mail.`);
    try {
      connected = provider.connect({ env, timeoutMs: options.timeoutMs ?? SEND_TIMEOUT_MS });
      return connected;
    } catch (error) {
      return unusable(provider, `The ${provider.name} settings can't be used: ${messageOf(error)}`);
    }
  }

  async function attempt(message: Message): Promise<Outcome> {
    let checked: Message;
    try {
      checked = checkMessage(message);
    } catch (error) {
      return { status: "failed", reason: messageOf(error) };
    }
    return current()
      .send(checked)
      .catch((error: unknown): Outcome => ({ status: "unknown", reason: messageOf(error) }));
  }

  return {
    get name() {
      return current().name;
    },
    get limits() {
      return current().limits;
    },
    get idempotencyWindowMs() {
      return current().idempotencyWindowMs;
    },
    async send(message) {
      const outcome = await attempt(message);
      return outcome.status === "sent" ? outcome : { ...outcome, reason: redact(outcome.reason, env) };
    },
    async close() {
      const closing = connected;
      connected = undefined;
      await closing?.close();
    },
  };
}

function unusable(provider: Provider, reason: string): Adapter {
  return {
    name: provider.name,
    limits: { perSecond: 10, concurrency: 1 },
    idempotencyWindowMs: 0,
    send: async () => ({ status: "pause", cause: "credentials", reason }),
    close: async () => {},
  };
}
