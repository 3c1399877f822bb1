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
  /** Names this send to the provider: its idempotency key where it has one, and a tag that webhooks return. */
  sendId?: string | undefined;
}

/** What came of one attempt. A `reason` never holds a credential. */
export type Outcome =
  /** Accepted. */
  | { status: "sent"; messageId?: string | undefined }
  /** Certainly not accepted, and worth another attempt. `about` is left out where the answer doesn't say. */
  | {
      status: "retry";
      reason: string;
      retryAfterMs?: number | undefined;
      about?: "provider" | "recipient" | undefined;
    }
  /** This message or address is refused. */
  | { status: "failed"; reason: string }
  /** The account can't send. With `unproven`, the same answer could also be about this one address. */
  | {
      status: "pause";
      reason: string;
      cause: "quota" | "credentials" | "sender" | "account";
      unproven?: boolean | undefined;
    }
  /** The request left and no answer came, so the mail may have gone. */
  | { status: "unknown"; reason: string };

export interface Adapter {
  name: string;
  limits: { perSecond: number; concurrency: number };
  /** How long the provider drops a repeat of a `sendId`. 0 where a repeat is a second mail. */
  idempotencyWindowMs: number;
  /** Makes exactly one attempt, within a timeout, and never throws. */
  send(message: Message): Promise<Outcome>;
  close(): Promise<void>;
}

export interface ProviderOptions {
  env: Env;
  timeoutMs: number;
}

/** Each file in `providers/` exports one of these as `provider`. */
export interface Provider {
  webhook: WebhookReader | undefined;
  name: string;
  /** The variable to set when `env` holds no credentials for this provider. */
  missingSetting(env: Env): string | undefined;
  connect(options: ProviderOptions): Adapter;
}

/** What a provider's webhook says about one mail. */
export interface WebhookEvent {
  /** The provider's id for this event: a replay has the same one. */
  id: string;
  /** `bounced` is a hard bounce only. `failed` is a mail that the provider accepted and then never sent. */
  type: "delivered" | "opened" | "clicked" | "bounced" | "complained" | "failed";
  to: string;
  at: number;
  sendId?: string | undefined;
  messageId?: string | undefined;
  url?: string | undefined;
  /** The provider's words, for `failed`. */
  reason?: string | undefined;
}

export interface WebhookCall {
  body: Buffer;
  headers: Headers;
  /** The value of the webhook's `setting`. */
  secret: string;
  now: number;
  fetch: typeof fetch;
}

/** Each file in `webhooks/` exports one of these as `webhook`, or undefined where there is none. */
export interface WebhookReader {
  /** The variable that opens the route. */
  setting: string;
  /** Throws an `HttpError` unless the provider signed this call. Leaves out events of no use here. */
  read(call: WebhookCall): Promise<WebhookEvent[]>;
}
