import type { Context } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { z } from "zod/v4";
import { parseJson } from "../../core/host/json.js";
import { jsonPath } from "../../scaffolds/runtime/config/parse.js";
import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Failure } from "../api.js";

const STATUS: Record<string, ContentfulStatusCode> = {
  bad_request: 400,
  invalid_config: 400,
  wrong_host: 403,
  wrong_origin: 403,
  read_only: 403,
  not_found: 404,
  unknown_template: 404,
  stale: 409,
  no_config: 409,
  broken_config: 409,
  body_too_large: 413,
  unexpected: 500,
};

export function failureOf(error: unknown): Failure {
  return isEmailError(error)
    ? { ...error.details, code: error.code, message: error.message, hint: error.hint }
    : { code: "unexpected", message: messageOf(error), hint: "Try again, or restart the editor." };
}

export function replyWithError(error: unknown, context: Context): Response {
  const failure = failureOf(error);
  return context.json({ ok: false, error: failure }, STATUS[failure.code] ?? 422);
}

export const notFound = (): EmailError =>
  new EmailError("not_found", "There is nothing at this address.", "The editor is at /.");

export async function readJson(context: Context): Promise<unknown> {
  const text = await context.req.text();
  try {
    return parseJson(text, "The request's body");
  } catch (error) {
    throw isEmailError(error) ? new EmailError("bad_request", error.message, error.hint) : error;
  }
}

export async function readBody<Schema extends z.ZodType>(
  context: Context,
  schema: Schema,
): Promise<z.output<Schema>> {
  const parsed = schema.safeParse(await readJson(context));
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => `${jsonPath(path) || "body"}: ${message}.`);
  throw new EmailError("bad_request", faults.slice(0, 5).join(" "), "Correct the request.");
}
