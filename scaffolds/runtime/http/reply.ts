/** An answer that the caller may see. Any other error becomes a 500 that says nothing. */
export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  readonly field: string | undefined;

  constructor(status: number, code: string, message: string, field?: string) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
  }
}

export function json(status: number, body: object, headers: Record<string, string> = {}): Response {
  return new Response(JSON.stringify(body), {
    status,
    headers: { "content-type": "application/json", "cache-control": "no-store", ...headers },
  });
}

function errorReply({ status, code, message, field }: HttpError, headers?: Record<string, string>): Response {
  return json(status, { ok: false, error: { code, message, field } }, headers);
}

/** `report` gets the cause of each 500, which the caller isn't told. */
export function failureReply(error: unknown, report: (error: unknown) => void): Response {
  if (!(error instanceof HttpError) || error.status === 500) report(error);
  if (error instanceof HttpError) return errorReply(error);
  return errorReply(
    new HttpError(500, "internal_error", "Something went wrong. The server's log says what."),
  );
}

export function wrongMethod(allowed: string[]): Response {
  const allow = allowed.join(", ");
  return errorReply(new HttpError(405, "method_not_allowed", `This route takes ${allow}.`), { allow });
}
