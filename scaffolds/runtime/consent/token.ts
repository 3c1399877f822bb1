import { createHmac, timingSafeEqual } from "node:crypto";
import { isRecord } from "../mail/data.js";
import type { Env } from "../mail/message.js";

export interface UnsubscribeClaim {
  address: string;
  /** Milliseconds since 1970. A token never expires: people unsubscribe from old mail too. */
  issuedAt: number;
  topic?: string | undefined;
}

const TOKEN_VERSION = 1;
const TOKEN_PATTERN = /^([\w-]{1,2000})\.([\w-]{43})$/;

function signPayload(payload: string, secret: string): string {
  return createHmac("sha256", secret).update(payload).digest("base64url");
}

export function signToken({ address, issuedAt, topic }: UnsubscribeClaim, secret: string): string {
  const payload = Buffer.from(JSON.stringify({ v: TOKEN_VERSION, address, issuedAt, topic })).toString(
    "base64url",
  );
  return `${payload}.${signPayload(payload, secret)}`;
}

/** Returns the token's claim, or undefined if none of the secrets signed it. */
export function verifyToken(token: string, secrets: string[]): UnsubscribeClaim | undefined {
  const [, payload, signature] = TOKEN_PATTERN.exec(token) ?? [];
  if (!payload || !signature) return undefined;
  const signedBy = (secret: string): boolean =>
    secret !== "" && timingSafeEqual(Buffer.from(signPayload(payload, secret)), Buffer.from(signature));
  return secrets.some(signedBy) ? readClaim(payload) : undefined;
}

function readClaim(payload: string): UnsubscribeClaim | undefined {
  try {
    const claim: unknown = JSON.parse(Buffer.from(payload, "base64url").toString());
    if (!isRecord(claim) || claim.v !== TOKEN_VERSION) return undefined;
    const { address, issuedAt, topic } = claim;
    if (typeof address !== "string" || typeof issuedAt !== "number") return undefined;
    return typeof topic === "string" ? { address, issuedAt, topic } : { address, issuedAt };
  } catch {
    return undefined;
  }
}

/** The current secret, then the previous one, so that older links stay valid. Empty if no current secret is set. */
export function unsubscribeSecrets(env: Env): string[] {
  const { UNSUBSCRIBE_SECRET: current, UNSUBSCRIBE_SECRET_PREVIOUS: previous } = env;
  if (!current) return [];
  return previous ? [current, previous] : [current];
}

/** Undefined unless `UNSUBSCRIBE_SECRET` is set and `UNSUBSCRIBE_BASE_URL` is an absolute http(s) URL. */
export function unsubscribeLink(env: Env, claim: UnsubscribeClaim): string | undefined {
  const base = env.UNSUBSCRIBE_BASE_URL?.trim() ?? "";
  if (!env.UNSUBSCRIBE_SECRET || !/^https?:\/\//i.test(base) || !URL.canParse(base)) return undefined;
  const link = new URL(base);
  const token = signToken(claim, env.UNSUBSCRIBE_SECRET);
  // A token needs no escaping, and `searchParams` costs more than the signature.
  if (!/[?#]/.test(base)) return `${link.href}?t=${token}`;
  link.searchParams.set("t", token);
  return link.href;
}

/** The headers for one-click unsubscribe (RFC 8058). */
export function unsubscribeHeaders(link: string): Record<string, string> {
  return { "List-Unsubscribe": `<${link}>`, "List-Unsubscribe-Post": "List-Unsubscribe=One-Click" };
}
