import { isEmailError, messageOf, redact } from "../mail/errors.js";
import type { Env } from "../mail/message.js";
import type { EngineEvent, Hooks } from "./hooks.js";

export interface ReportOptions extends Pick<Hooks, "onEvent"> {
  /** Gets warnings and errors, each at most once a minute. Default: `console.warn`. */
  log?: ((line: string) => void) | undefined;
}

export interface Reporter {
  emit(event: EngineEvent): void;
  warn(code: string, problem: unknown): void;
  error(code: string, problem: unknown): void;
  /** An error's message without secrets, for a log or a run's history. */
  describe(problem: unknown): string;
}

const LOG_REPEAT_MS = 60_000;

export function createReporter(
  { onEvent, log = console.warn }: ReportOptions,
  env: Env,
  now: () => number,
): Reporter {
  const logged = new Set<string>();
  let forgetAt = 0;

  function describe(problem: unknown): string {
    // When every IP address of a host refuses a connection, Node's error has a code but no message.
    const code = problem instanceof Error && "code" in problem ? String(problem.code) : "no reason given";
    return redact(messageOf(problem) || code, env)
      .slice(0, 1000)
      .replace(/(:\/\/[^\s:/@]*:)[^\s/]+@/g, "$1[hidden]@")
      .replace(/([?&](?:t|\w*token|\w*key)=)[^\s&]+/gi, "$1[hidden]");
  }

  function logOnce(message: string): void {
    if (now() >= forgetAt) {
      logged.clear();
      forgetAt = now() + LOG_REPEAT_MS;
    }
    if (!logged.has(message)) log(`[email] ${message}`);
    logged.add(message);
  }

  async function emit(event: EngineEvent): Promise<void> {
    try {
      await onEvent?.(event);
    } catch (error) {
      logOnce(`onEvent threw: ${describe(error)}`);
    }
  }

  function logAndEmit(type: "warning" | "error", code: string, problem: unknown): void {
    const message = describe(problem);
    logOnce(message);
    void emit({ type, code: isEmailError(problem) ? problem.code : code, message });
  }

  return {
    emit: onEvent ? (event) => void emit(event) : () => {},
    warn: (code, problem) => logAndEmit("warning", code, problem),
    error: (code, problem) => logAndEmit("error", code, problem),
    describe,
  };
}
