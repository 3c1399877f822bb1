import { createHmac, timingSafeEqual } from "node:crypto";
import { isRecord } from "../mail/data.js";
import type { Env } from "../mail/message.js";

export interface Claim {
  address: string;
  /** Milliseconds since 1970. A token never expires: people unsubscribe from old mail too. */
  issuedAt: number;
  topic?: string | undefined;
}

const TOKEN_VERSION = 1;
const TOKEN = /^([\w-]{1,2000})\.([\w-]{43})$/;

function sign(payload: string, secret: string): string {
  return createHmac("sha256", secret).update(payload).digest("base64url");
}

export function signToken({ address, issuedAt, topic }: Claim, secret: string): string {
  const payload = Buffer.from(JSON.stringify({ v: TOKEN_VERSION, address, issuedAt, topic })).toString(
    "base64url",
  );
  return `${payload}.${sign(payload, secret)}`;
}

/** The claim, if any of the secrets signed this token. */
export function verifyToken(token: string, secrets: string[]): Claim | undefined {
  const [, payload, signature] = TOKEN.exec(token) ?? [];
  if (!payload || !signature) return undefined;
  const signedBy = (secret: string): boolean =>
    secret !== "" && timingSafeEqual(Buffer.from(sign(payload, secret)), Buffer.from(signature));
  return secrets.some(signedBy) ? readClaim(payload) : undefined;
}

function readClaim(payload: string): Claim | undefined {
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

/** The secret that signs, then the former one, whose links stay valid. Empty without the first. */
export function unsubscribeSecrets(env: Env): string[] {
  const { UNSUBSCRIBE_SECRET: current, UNSUBSCRIBE_SECRET_PREVIOUS: previous } = env;
  if (!current) return [];
  return previous ? [current, previous] : [current];
}

/** Undefined unless `UNSUBSCRIBE_SECRET` is set and `UNSUBSCRIBE_BASE_URL` is a whole http(s) address. */
export function unsubscribeLink(env: Env, claim: Claim): string | undefined {
  const base = env.UNSUBSCRIBE_BASE_URL?.trim() ?? "";
  if (!env.UNSUBSCRIBE_SECRET || !/^https?:\/\//i.test(base) || !URL.canParse(base)) return undefined;
  const link = new URL(base);
  link.searchParams.set("t", signToken(claim, env.UNSUBSCRIBE_SECRET));
  return link.href;
}

/** One-click unsubscribe, RFC 8058. */
export function unsubscribeHeaders(link: string): Record<string, string> {
  return { "List-Unsubscribe": `<${link}>`, "List-Unsubscribe-Post": "List-Unsubscribe=One-Click" };
}
