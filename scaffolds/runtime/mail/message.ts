export type Env = Record<string, string | undefined>;

export interface Attachment {
  filename: string;
  /** A string is text, not base64. */
  content: string | Uint8Array;
  contentType?: string | undefined;
}

/** One mail to one recipient. Addresses are `a@example.com` or `Name <a@example.com>`. */
export interface Message {
  from: string;
  to: string;
  subject: string;
  html: string;
  text: string;
  cc?: string[] | undefined;
  bcc?: string[] | undefined;
  replyTo?: string | undefined;
  headers?: Record<string, string> | undefined;
  attachments?: Attachment[] | undefined;
  /** Sent as the idempotency key, if the provider takes one, and as a tag that its webhooks return. */
  sendId?: string | undefined;
}

/** The result of one attempt. A `reason` never holds a credential. */
export type Outcome =
  /** Accepted. */
  | { status: "sent"; messageId?: string | undefined }
  /** Certainly not accepted, and worth another attempt. `about` names the cause, if the answer shows it. */
  | {
      status: "retry";
      reason: string;
      retryAfterMs?: number | undefined;
      about?: "provider" | "recipient" | undefined;
    }
  /** This message or address is refused. */
  | { status: "failed"; reason: string }
  /** The account can't send. `unproven` means that the answer may be about this address only. */
  | {
      status: "pause";
      reason: string;
      cause: "quota" | "credentials" | "sender" | "account";
      unproven?: boolean | undefined;
    }
  /** The request left and no answer came, so the mail may have gone. */
  | { status: "unknown"; reason: string };

/** An open connection to a provider. */
export interface ProviderClient {
  /** Makes exactly one attempt, within a timeout, and never throws. */
  send(message: Message): Promise<Outcome>;
  close(): Promise<void>;
}

/** What the pipeline sends through: a provider, or the outbox. */
export interface Adapter extends ProviderClient {
  name: string;
  limits: { perSecond: number; concurrency: number };
  /** For how long the provider drops a second mail with the same `sendId`. 0 if it never does. */
  idempotencyWindowMs: number;
}

/** An environment variable, as `.env.example` shows it. */
export interface ProviderSetting {
  key: string;
  about: string;
  value?: string;
  optional?: boolean;
}

/** What `check --dns` looks for at the sender's domain. */
export interface ProviderDns {
  /** Empty if the provider picks random ones. */
  dkimSelectors: string[];
  /** Whether a domain's DKIM key also signs the mail of its subdomains. */
  dkimCoversSubdomains?: boolean;
  /** The subdomains that the return path usually has. Without one, it is at the domain itself. */
  returnPaths?: string[];
  /** With `include`, a DKIM key or that term in the domain's own record shows that SPF is set up. */
  spf: "required" | "optional" | { include: string };
}

/** All that is known about one provider. Each provider's file exports one as `provider`. */
export interface Provider<Sdk = unknown> extends Pick<Adapter, "name" | "limits" | "idempotencyWindowMs"> {
  label: string;
  /** Matches a request in plain words that asks for this provider. */
  words: RegExp;
  /** An app that has one of these packages probably has an account. */
  packages: string[];
  settings: ProviderSetting[];
  dns: ProviderDns;
  sdk: {
    package: string;
    /** If the app has an older version, a newer one is installed beside it under the alias. */
    minimum?: { version: number[]; alias: string };
    /** Called on the first send, so that the rest can be read where the SDK isn't installed. */
    load(): Promise<Sdk>;
  };
  /** The variable to set, if `env` holds no credentials for this provider. */
  missingSetting(env: Env): string | undefined;
  /** Throws if a setting is invalid. */
  createClient(sdk: Sdk, options: { env: Env; timeoutMs: number }): ProviderClient;
  /** Left out if the provider reports nothing after it accepts a mail. */
  webhook?: Webhook | undefined;
}

export interface Webhook {
  /** The first one holds the secret. The route is closed until it is set. */
  settings: [ProviderSetting, ...ProviderSetting[]];
  /** Throws a `WebhookError` unless the provider signed this call. Leaves out other kinds of event. */
  read(call: WebhookCall): Promise<DeliveryEvent[]>;
}

export interface WebhookCall {
  body: Buffer;
  /** Parses the body. If it isn't JSON, this throws, and the route answers 400. */
  json(): unknown;
  headers: Headers;
  secret: string;
  now: number;
  fetch: typeof fetch;
}

/** What a provider's webhook says about one mail. */
export interface DeliveryEvent {
  /** The provider's id for this event: a replay has the same one. */
  id: string;
  /** `bounced` is a hard bounce only. `failed` means that the provider accepted the mail but never sent it. */
  type: "delivered" | "opened" | "clicked" | "bounced" | "complained" | "failed";
  to: string;
  at: number;
  sendId?: string | undefined;
  messageId?: string | undefined;
  url?: string | undefined;
  /** Why it `failed`, as the provider puts it. */
  reason?: string | undefined;
}
