import { isEmailError, messageOf, redact } from "../mail/errors.js";
import type { Env } from "../mail/message.js";
import type { EngineEvent, Hooks } from "./hooks.js";

export interface ReportOptions extends Pick<Hooks, "onEvent"> {
  /** Gets warnings and errors, each at most once a minute. `console.warn` unless given. */
  log?: ((line: string) => void) | undefined;
}

export interface Reporter {
  emit(event: EngineEvent): void;
  warn(code: string, problem: unknown): void;
  error(code: string, problem: unknown): void;
  /** An error's text, fit for a log or a run's history. */
  describe(problem: unknown): string;
}

const QUIET_MS = 60_000;

export function createReporter(
  { onEvent, log = console.warn }: ReportOptions,
  env: Env,
  now: () => number,
): Reporter {
  const logged = new Set<string>();
  let quietUntil = 0;

  function describe(problem: unknown): string {
    // Node's error for a host that refuses on every address has a code, but no message.
    const code = problem instanceof Error && "code" in problem ? String(problem.code) : "no reason given";
    return redact(messageOf(problem) || code, env)
      .slice(0, 1000)
      .replace(/(:\/\/[^\s:/@]*:)[^\s/]+@/g, "$1[hidden]@")
      .replace(/([?&](?:t|\w*token|\w*key)=)[^\s&]+/gi, "$1[hidden]");
  }

  function print(message: string): void {
    if (now() >= quietUntil) {
      logged.clear();
      quietUntil = now() + QUIET_MS;
    }
    if (!logged.has(message)) log(`[email] ${message}`);
    logged.add(message);
  }

  async function emit(event: EngineEvent): Promise<void> {
    try {
      await onEvent?.(event);
    } catch (error) {
      print(`onEvent threw: ${describe(error)}`);
    }
  }

  function complain(type: "warning" | "error", code: string, problem: unknown): void {
    const message = describe(problem);
    print(message);
    void emit({ type, code: isEmailError(problem) ? problem.code : code, message });
  }

  return {
    emit: (event) => void emit(event),
    warn: (code, problem) => complain("warning", code, problem),
    error: (code, problem) => complain("error", code, problem),
    describe,
  };
}
