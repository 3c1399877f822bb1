import { parseJson } from "../core/host/json.js";
import { parseMailbox } from "../scaffolds/runtime/mail/address.js";
import { type Data, isRecord } from "../scaffolds/runtime/mail/data.js";
import { isEmailError } from "../scaffolds/runtime/mail/errors.js";
import { wrongCall } from "./question.js";

/** `source` names the flag or variable that it came from. */
export function parseAddress(typed: string, source: string): string {
  if (parseMailbox(typed)) return typed.trim();
  throw wrongCall(
    `${source} is not one email address: ${JSON.stringify(typed)}.`,
    'Write it as ada@example.com or "Ada <ada@example.com>".',
  );
}

export function parseJsonFlag(typed: string, flag: string, hint: string): unknown {
  try {
    return parseJson(typed, flag);
  } catch (error) {
    throw isEmailError(error) ? wrongCall(error.message, hint) : error;
  }
}

export function parseObject(typed: string, flag: string): Data {
  const hint = `Write it like ${flag} '{"name":"Ada"}'.`;
  const json = parseJsonFlag(typed, flag, hint);
  if (isRecord(json)) return json;
  throw wrongCall(`${flag} has to be a JSON object.`, hint);
}
