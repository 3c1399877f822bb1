import { HttpError } from "./reply.js";

const MAX_BODY_BYTES = 256 * 1024;

/** Set when the app's body parser has consumed the raw body, so that the body was rebuilt from the parsed value. */
export const REBUILT_BODY = "x-email-body-rebuilt";

/** Stops reading as soon as the limit is passed, whatever Content-Length claims. */
export async function readBody(request: Request, limit = MAX_BODY_BYTES): Promise<Buffer> {
  const tooLarge = (): HttpError =>
    new HttpError(413, "body_too_large", `The body is larger than ${limit / 1024} KB.`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge();
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (reader) {
    const { done, value } = await reader.read().catch(() => {
      throw new HttpError(400, "invalid_body", "The connection closed before the whole body arrived.");
    });
    if (done) break;
    size += value.length;
    if (size > limit) throw tooLarge();
    chunks.push(value);
  }
  return Buffer.concat(chunks);
}

export function parseJson(body: Uint8Array | string): unknown {
  try {
    return JSON.parse(
      typeof body === "string" ? body : new TextDecoder("utf-8", { fatal: true }).decode(body),
    );
  } catch {
    throw new HttpError(400, "invalid_body", "The body must be valid JSON, encoded as UTF-8.", "body");
  }
}
