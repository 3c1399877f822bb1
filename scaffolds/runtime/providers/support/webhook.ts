// What the providers' webhooks share.
import { readPath } from "../../mail/data.js";

/** Refuses a call. `route_closed` means that the app's own setting is wrong, so the provider should try again. */
export class WebhookError extends Error {
  override readonly name = "WebhookError";
  readonly code: "invalid_signature" | "route_closed";

  constructor(code: WebhookError["code"], message: string) {
    super(message);
    this.code = code;
  }
}

/** By name, because a bundler can leave two copies of the class in one process. */
export function isWebhookError(error: unknown): error is WebhookError {
  return error instanceof Error && error.name === "WebhookError";
}

export function invalidSignature(why = "The signature is wrong."): WebhookError {
  return new WebhookError("invalid_signature", why);
}

export function requireRecent(signedAt: number, now: number, toleranceMs: number): void {
  if (Math.abs(now - signedAt) <= toleranceMs) return;
  throw invalidSignature("The signature's time is too far from now.");
}

/** The tag that carries a message's `sendId` to the provider, and back in its webhooks. */
export const SEND_TAG = "send_id";

/** Tags hold at most 256 letters, digits, `_` and `-`. An id of more than 192 bytes gets no tag. */
export function encodeSendTag(sendId: string | undefined): string | undefined {
  const tag = Buffer.from(sendId ?? "").toString("base64url");
  return tag && tag.length <= 256 ? tag : undefined;
}

export function decodeSendTag(tag: string | undefined): string | undefined {
  const sendId = Buffer.from(tag ?? "", "base64url").toString();
  return tag && encodeSendTag(sendId) === tag ? sendId : undefined;
}

// Events are read field by field, with no schema. Providers often add fields and kinds of event, and if we refused
// such a call, they would repeat it for hours.

export function textAt(event: unknown, path: string): string | undefined {
  const value = readPath(event, path);
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function listAt(event: unknown, path: string): unknown[] {
  const value = readPath(event, path);
  return Array.isArray(value) ? value : [];
}

export function timeAt(event: unknown, path: string): number | undefined {
  return Date.parse(textAt(event, path) ?? "") || undefined;
}
