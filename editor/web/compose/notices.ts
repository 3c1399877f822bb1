import { isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { failureOf } from "../state/request.js";
import { createStore } from "../state/store.js";

export interface Message {
  tone: "warning" | "error";
  title: string;
  lines: string[];
}

type Subject = "save" | "upload" | "ai" | "draft";

/** What stays above the page until it is dismissed. A newer one replaces the last on its subject. */
export const notices = createStore<ReadonlyMap<Subject, Message>>(new Map());

export function notify(subject: Subject, message: Message | undefined): void {
  const next = new Map(notices.get());
  if (message) next.set(subject, message);
  else if (!next.delete(subject)) return;
  notices.set(next);
}

/** A request that reaches no server throws a `TypeError`. */
export function explain(error: unknown): string {
  const offline = error instanceof TypeError && /fetch|network|load failed/i.test(error.message);
  if (!offline && !isEmailError(error)) return messageOf(error);
  const { message, hint } = failureOf(error);
  return `${message} ${hint}`;
}

export const notifyFailure = (subject: Subject, title: string, error: unknown): void =>
  notify(subject, { tone: "error", title, lines: [explain(error)] });
