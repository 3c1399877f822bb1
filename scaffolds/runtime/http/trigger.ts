import * as z from "zod/v4";
import type { Automations } from "../engine/api.js";
import { parseMailbox } from "../mail/address.js";
import { type Data, isRecord } from "../mail/data.js";
import { isEmailError, messageOf } from "../mail/errors.js";
import { parseJson, readBody } from "./body.js";
import { HttpError, json } from "./reply.js";

/** The engine's errors that are the caller's doing, and the field that each concerns. */
const CALLER_ERRORS: Record<string, string> = { unknown_automation: "automationId", invalid_data: "data" };

const nameField = z.string().min(1).max(256).optional();

// Strict, because a misspelt idempotencyKey that passed in silence would mail someone twice.
const schema = z.strictObject({
  event: nameField,
  automationId: nameField,
  to: z.string().refine((to) => parseMailbox(to), "Give one address, such as a@example.com"),
  data: z.custom<Data>(isRecord, "Give an object").optional(),
  idempotencyKey: nameField,
});

export async function handleTrigger(request: Request, automations: Automations): Promise<Response> {
  const { event, automationId, ...input } = parseTrigger(parseJson(await readBody(request)));
  try {
    if (event && !automationId) return json(200, { ok: true, ...(await automations.trigger(event, input)) });
    if (automationId && !event) {
      const run = await automations.executeAutomation(automationId, input);
      return json(200, { ok: true, runs: run ? [run] : [], woken: [], exited: [] });
    }
  } catch (error) {
    const field = isEmailError(error) && CALLER_ERRORS[error.code];
    throw field ? invalid(field, messageOf(error)) : error;
  }
  throw invalid("event", "Give either event or automationId");
}

function parseTrigger(body: unknown): z.infer<typeof schema> {
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.code === "unrecognized_keys" ? issue.keys[0] : issue?.path.join(".");
  throw invalid(field || "body", issue?.message ?? "Invalid");
}

function invalid(field: string, message: string): HttpError {
  return new HttpError(400, "invalid_body", `${field}: ${message}`, field);
}
