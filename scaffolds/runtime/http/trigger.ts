import * as z from "zod/v4";
import type { Automations } from "../engine/api.js";
import { parseMailbox } from "../mail/address.js";
import { type Data, isRecord } from "../mail/data.js";
import { isEmailError, messageOf } from "../mail/errors.js";
import { parseJson, readBody } from "./body.js";
import { HttpError, jsonReply } from "./reply.js";

/** The engine's errors that a bad request causes, by code, with the field that is wrong. */
const CALLER_ERRORS: Record<string, string> = { unknown_automation: "automationId", invalid_data: "data" };

const nameField = z.string().min(1).max(256).optional();

// Unknown fields are refused: if a misspelt `idempotencyKey` were ignored, someone could get a mail twice.
const triggerBodySchema = z.strictObject({
  event: nameField,
  automationId: nameField,
  to: z.string().refine((to) => parseMailbox(to), "Must be one email address, such as a@example.com"),
  data: z.custom<Data>(isRecord, "Must be an object").optional(),
  idempotencyKey: nameField,
});

export async function handleTrigger(request: Request, automations: Automations): Promise<Response> {
  const { event, automationId, ...input } = parseTrigger(parseJson(await readBody(request)));
  try {
    if (event && !automationId)
      return jsonReply(200, { ok: true, ...(await automations.trigger(event, input)) });
    if (automationId && !event) {
      const run = await automations.executeAutomation(automationId, input);
      return jsonReply(200, { ok: true, runs: run ? [run] : [], woken: [], exited: [] });
    }
  } catch (error) {
    const field = isEmailError(error) && CALLER_ERRORS[error.code];
    throw field ? invalidField(field, messageOf(error)) : error;
  }
  throw invalidField("event", "Give exactly one of event and automationId");
}

function parseTrigger(body: unknown): z.infer<typeof triggerBodySchema> {
  const result = triggerBodySchema.safeParse(body);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const field = issue?.code === "unrecognized_keys" ? issue.keys[0] : issue?.path.join(".");
  throw invalidField(field || "body", issue?.message ?? "Invalid");
}

function invalidField(field: string, message: string): HttpError {
  return new HttpError(400, "invalid_body", `${field}: ${message}`, field);
}
