import type { FolderPlan } from "../core/host/plan/folder.js";
import type { Plan } from "../core/host/plan/plan.js";
import type { ErrorCode } from "../scaffolds/runtime/mail/errors.js";
import type { Env } from "../scaffolds/runtime/mail/message.js";
import type { Question } from "./question.js";

export interface Terminal {
  /** A person is there to answer. False with `--json` and off a terminal, where `ask` must not be called. */
  interactive: boolean;
  ask<Value>(question: Question<Value>): Promise<Value>;
  /** A line for a person while the action works. With `--json` it goes to standard error. */
  say(line: string): void;
  /** Shows a progress line until `work` ends. `update` changes its text. */
  progress<Result>(
    label: string,
    work: (update: (label: string) => void) => Promise<Result>,
  ): Promise<Result>;
  paint: Record<"bold" | "dim" | "green" | "yellow" | "red" | "cyan", (text: string) => string>;
  readInput(): Promise<Uint8Array>;
}

export interface Context {
  /** Absolute: `--cwd`, or where the command was run. */
  cwd: string;
  /** Where the command was run. */
  invokedIn: string;
  /** The host's `.env` and `.env.local` under the real environment. */
  env: Env;
  terminal: Terminal;
  now(): number;
  /** Aborts on Ctrl-C or SIGTERM. Calling this takes over from the default, which ends the process at once. */
  interruption(): AbortSignal;
  /** The request in plain words, when the router chose this action. */
  words?: string;
  yes: boolean;
  dryRun: boolean;
  force: boolean;
  install: boolean;
}

export type Questions = Record<string, Question>;
export type AnswersTo<Q extends Questions> = { [Key in keyof Q]: ReturnType<Q[Key]["parse"]> };

export interface Answers<Q extends Questions> {
  /** What flags, or the request's words, have answered. */
  given: Partial<AnswersTo<Q>>;
  /**
   * Gets these answers: from `given`, else the default under `--yes`, else a prompt, else one `needs_input`
   * error that lists them all. Each value adjusts its question to this host, such as a better default.
   */
  need<Key extends keyof Q>(
    wanted: { [K in Key]: Partial<Question<AnswersTo<Q>[K]>> },
  ): Promise<Pick<AnswersTo<Q>, Key>>;
}

export interface Result {
  /** Changes to the host. The CLI checks, shows and applies them. */
  plan?: Plan;
  /** In place of `plan`, for files that need no host. */
  folderPlan?: FolderPlan;
  /** The fields of the `--json` reply. */
  data?: Record<string, unknown>;
  /** What a person reads in place of `data`. */
  text?: string;
  warnings?: string[];
  next?: string;
  /** Exits 1 with this error, and still reports `data` and `text`. */
  failure?: { code: ErrorCode; message: string; hint: string };
  /** For a server: the result is printed first, and the process lives until this settles. */
  running?: Promise<void>;
}

export interface Action<Q extends Questions = Questions> {
  summary: string;
  /** Takes `--yes`, `--dry-run`, `--force` and `--no-install`. */
  writes?: boolean;
  questions: Q;
  /** Answers that a request in plain words already holds. One that a flag has `given` beats them. */
  fromWords?(words: string, given: Partial<AnswersTo<Q>>): Partial<AnswersTo<Q>>;
  run(context: Context, answers: Answers<Q>): Promise<Result>;
  subcommands?: Record<string, Action>;
}

export function defineAction<Q extends Questions>(action: Action<Q>): Action<Q> {
  return action;
}
