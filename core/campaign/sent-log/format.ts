// The sent log has one JSON object a line. docs/campaigns.md describes the format.

export const LOG_VERSION = 1;
export const STATUSES = ["sending", "sent", "pending", "failed", "unknown"] as const;

/** Matches only where an entry starts, because quotes inside a JSON string are escaped. */
export const ENTRY_START = /(?=\{"v":)/;
/** The `email` of an erased person is this prefix and the hash of their address. */
export const ERASED_PREFIX = "sha256:";

/** An address's last entry is its state, except that `sent` is final. `sending` with nothing after it is in doubt. */
export interface LogEntry {
  /** As the list spells it, in lower case. */
  email: string;
  status: (typeof STATUSES)[number];
  messageId?: string | undefined;
  reason?: string | undefined;
  guard?: IdempotencyGuard | undefined;
}

/** What is needed to send a mail again under the same idempotency key. */
export interface IdempotencyGuard {
  /** A key is valid only within one account of one provider. */
  account: string;
  /** The key and the unsubscribe link are both made from this time. */
  issuedAt: number;
}

/** Names are compared in any letter case, so that a typo in the case doesn't mail everyone again. */
export function campaignKey(name: string): string {
  return name.normalize().toLowerCase();
}

/** Returns undefined for a line that a crash cut short. */
export function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
