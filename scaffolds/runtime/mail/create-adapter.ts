import { checkMessage } from "./check-message.js";
import { isRecord } from "./data.js";
import { messageOf, redact } from "./errors.js";
import type { Adapter, Env, Message, Outcome, Provider, ProviderClient } from "./message.js";
import { createOutbox, outboxIsForced } from "./outbox.js";

export interface AdapterOptions {
  env?: Env | undefined;
  /** The folder that holds `.email/outbox`. */
  root?: string | undefined;
  /** For one attempt, from connecting to the answer. */
  timeoutMs?: number | undefined;
  log?: ((line: string) => void) | undefined;
}

/** The part of a provider that sends. */
type Sender = Pick<
  Provider,
  "name" | "limits" | "idempotencyWindowMs" | "sdk" | "missingSetting" | "createClient"
>;

/** A provider that the app has written itself, and that imports its own SDK. */
export interface CustomProvider extends Pick<Provider, "name" | "missingSetting"> {
  connect(options: { env: Env; timeoutMs: number }): Adapter;
}

const SEND_TIMEOUT_MS = 20_000;

/** Reads the environment on use, so that importing this during a build needs no credentials. */
export function createAdapter(given: Sender | CustomProvider, options: AdapterOptions = {}): Adapter {
  const env = options.env ?? process.env;
  const timeoutMs = options.timeoutMs ?? SEND_TIMEOUT_MS;
  const provider = "connect" in given ? asSender(given, { env, timeoutMs }) : given;
  let client: ProviderClient | undefined;

  /** The outbox, while mail goes there and not to the provider. */
  function activeOutbox(): Adapter | undefined {
    const missing = !client && env.NODE_ENV !== "production" && provider.missingSetting(env);
    const why = outboxIsForced(env) ? "EMAIL_OUTBOX is set" : missing && `${missing} is not set`;
    if (!why) return undefined;
    const log = options.log ?? console.warn;
    return createOutbox(options.root ?? process.cwd(), (file) => log(`${why}, so this mail is in ${file}`));
  }

  async function openClient(): Promise<ProviderClient> {
    const missing = provider.missingSetting(env);
    if (missing) throw new Error(`${missing} is not set. Production needs it to send mail.`);
    const sdk = await loadSdk(provider);
    try {
      // Another send may have made the client while the SDK was loading.
      client ??= provider.createClient(sdk, { env, timeoutMs });
      return client;
    } catch (error) {
      throw new Error(`The ${provider.name} settings can't be used: ${messageOf(error)}`);
    }
  }

  async function attempt(message: Message): Promise<Outcome> {
    let checked: Message;
    try {
      checked = checkMessage(message);
    } catch (error) {
      return { status: "failed", reason: messageOf(error) };
    }
    let target: ProviderClient;
    try {
      // The attempt's timeout starts after this, so a slow load can't leave a mail in doubt.
      target = activeOutbox() ?? client ?? (await openClient());
    } catch (error) {
      return { status: "pause", cause: "credentials", reason: messageOf(error) };
    }
    return target.send(checked).catch((error: unknown) => ({ status: "unknown", reason: messageOf(error) }));
  }

  return {
    get name() {
      return (activeOutbox() ?? provider).name;
    },
    get limits() {
      return (activeOutbox() ?? provider).limits;
    },
    get idempotencyWindowMs() {
      return (activeOutbox() ?? provider).idempotencyWindowMs;
    },
    async send(message) {
      const outcome = await attempt(message);
      return outcome.status === "sent" ? outcome : { ...outcome, reason: redact(outcome.reason, env) };
    },
    async close() {
      const closing = client;
      client = undefined;
      await closing?.close();
    },
  };
}

async function loadSdk({ sdk }: Sender): Promise<unknown> {
  try {
    const loaded = await sdk.load();
    // When a bundler puts a CommonJS package in a chunk of its own, all its exports are under `default`.
    return isRecord(loaded) && isRecord(loaded.default) ? { ...loaded.default, ...loaded } : loaded;
  } catch (error) {
    throw new Error(`The package ${sdk.package} can't be loaded. Is it installed? ${messageOf(error)}`);
  }
}

/** A custom provider tells its limits only once it is connected. */
function asSender(custom: CustomProvider, options: { env: Env; timeoutMs: number }): Sender {
  let connected: Adapter | undefined;

  function connect(): Adapter {
    connected ??= custom.connect(options);
    return connected;
  }

  function tryConnect(): Adapter | undefined {
    try {
      return custom.missingSetting(options.env) ? undefined : connect();
    } catch {
      // The next send reports it.
      return undefined;
    }
  }

  return {
    name: custom.name,
    get limits() {
      return tryConnect()?.limits ?? { perSecond: 10, concurrency: 1 };
    },
    get idempotencyWindowMs() {
      return tryConnect()?.idempotencyWindowMs ?? 0;
    },
    sdk: { package: custom.name, load: async () => undefined },
    missingSetting: (env) => custom.missingSetting(env),
    createClient() {
      const adapter = connect();
      return {
        send: (message) => adapter.send(message),
        close() {
          connected = undefined;
          return adapter.close();
        },
      };
    },
  };
}
