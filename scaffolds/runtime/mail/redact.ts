import type { Env } from "./message.js";

const SECRET_NAME = /KEY|SECRET|PASS|TOKEN/;
// Hiding a shorter value would garble ordinary words and status codes.
const SHORTEST_SECRET = 6;

/** Puts each secret's variable name in place of its value, since servers and SDKs quote them in errors. */
export function redact(text: string, env: Env): string {
  return Object.entries(env)
    .map(([name, value]) => ({ name, secret: value?.trim() ?? "" }))
    .filter(({ name, secret }) => SECRET_NAME.test(name) && secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.secret.length - a.secret.length)
    .reduce((clean, { name, secret }) => clean.replaceAll(secret, () => `[${name}]`), text);
}
