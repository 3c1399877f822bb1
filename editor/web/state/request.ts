import { EmailError, isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Failure } from "../../api.js";

export function failureOf(error: unknown): Failure {
  if (isEmailError(error))
    return { ...error.details, code: error.code, message: error.message, hint: error.hint };
  const hint = "Start it again with `email-automater preview`.";
  return { code: "offline", message: "The editor's server doesn't answer.", hint };
}

/** With a body, it is a POST. Throws the server's own error. */
export async function call(path: string, body?: unknown, headers?: HeadersInit): Promise<Response> {
  const post = {
    method: "POST",
    body: JSON.stringify(body),
    headers: { "Content-Type": "application/json", ...headers },
  };
  const response = await fetch(`/api/${path}`, body === undefined ? {} : post);
  if (response.ok) return response;
  const { error }: { error: Failure } = await response.json();
  throw new EmailError(error.code, error.message, error.hint, { ...error });
}

export async function request<Reply>(path: string, body?: unknown): Promise<Reply> {
  return (await call(path, body)).json();
}
