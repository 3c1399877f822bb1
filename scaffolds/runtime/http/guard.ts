import { createHash, timingSafeEqual } from "node:crypto";
import type { Env } from "../mail/message.js";
import { HttpError } from "./reply.js";

/** Compares in constant time. Hashing both first also hides the secret's length. */
export function sameSecret(given: string, expected: string): boolean {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(hash(given), hash(expected));
}

/** A route is closed while its secret isn't set. The status is 503, so that a provider retries its events later. */
export function requireSetting(env: Env, name: string): string {
  const value = env[name]?.trim();
  if (!value) throw new HttpError(503, "route_closed", `This route is closed until ${name} is set.`);
  return value;
}

export function requireBearer(request: Request, env: Env, name: string): void {
  const secret = requireSetting(env, name);
  const given = /^Bearer +(.+)$/i.exec(request.headers.get("authorization") ?? "")?.[1] ?? "";
  if (!sameSecret(given, secret)) {
    throw new HttpError(401, "unauthorized", `Send the header "Authorization: Bearer <${name}>".`);
  }
}
