type HttpErrorCode =
  | "body_too_large"
  | "internal_error"
  | "invalid_body"
  | "invalid_query"
  | "invalid_signature"
  | "method_not_allowed"
  | "not_found"
  | "raw_body_missing"
  | "route_closed"
  | "unauthorized";

/** An error whose message is safe to send to the client. Any other error becomes a 500 without details. */
export class HttpError extends Error {
  readonly status: number;
  readonly code: HttpErrorCode;
  readonly field: string | undefined;

  constructor(status: number, code: HttpErrorCode, message: string, field?: string) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
  }
}

export function jsonReply(status: number, body: object, headers: Record<string, string> = {}): Response {
  return new Response(JSON.stringify(body), {
    status,
    headers: { "content-type": "application/json", "cache-control": "no-store", ...headers },
  });
}

function errorReply({ status, code, message, field }: HttpError, headers?: Record<string, string>): Response {
  return jsonReply(status, { ok: false, error: { code, message, field } }, headers);
}

/** Turns any error into a response. `report` gets the cause of each 500. */
export function failureReply(error: unknown, report: (error: unknown) => void): Response {
  if (!(error instanceof HttpError) || error.status === 500) report(error);
  if (error instanceof HttpError) return errorReply(error);
  return errorReply(new HttpError(500, "internal_error", "Something went wrong. See the server's log."));
}

export function wrongMethod(allowed: string[]): Response {
  const allow = allowed.join(", ");
  return errorReply(new HttpError(405, "method_not_allowed", `This route accepts only ${allow}.`), { allow });
}
