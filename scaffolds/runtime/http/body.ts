import { HttpError } from "./reply.js";

const BODY_LIMIT = 256 * 1024;

/** A mount sets this header when it had to rebuild the body from what the app's parser made of it. */
export const REBUILT_BODY = "x-email-body-rebuilt";

/** Stops reading as soon as the limit is passed, whatever Content-Length claims. */
export async function readBody(request: Request, limit = BODY_LIMIT): Promise<Buffer> {
  const tooLarge = (): HttpError =>
    new HttpError(413, "body_too_large", `The body is over ${limit / 1024} KB.`);
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge();
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (reader) {
    const { done, value } = await reader.read().catch(() => {
      throw new HttpError(400, "invalid_body", "The body broke off.");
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
    throw new HttpError(400, "invalid_body", "The body is not JSON in UTF-8.", "body");
  }
}
