import { isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { failureOf } from "../state/request.js";
import { createStore } from "../state/store.js";

export interface Message {
  tone: "warning" | "error";
  title: string;
  lines: string[];
}

type NoticeKind = "save" | "upload" | "ai" | "draft";

/** The banners above the page. Each stays until it is dismissed, or replaced by a newer one of the same kind. */
export const notices = createStore<ReadonlyMap<NoticeKind, Message>>(new Map());

export function notify(kind: NoticeKind, message: Message | undefined): void {
  const next = new Map(notices.get());
  if (message) next.set(kind, message);
  else if (!next.delete(kind)) return;
  notices.set(next);
}

/** A request that reaches no server throws a `TypeError`. */
export function explain(error: unknown): string {
  const offline = error instanceof TypeError && /fetch|network|load failed/i.test(error.message);
  if (!offline && !isEmailError(error)) return messageOf(error);
  const { message, hint } = failureOf(error);
  return `${message} ${hint}`;
}

export const notifyFailure = (kind: NoticeKind, title: string, error: unknown): void =>
  notify(kind, { tone: "error", title, lines: [explain(error)] });
