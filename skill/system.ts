import type { Env } from "../scaffolds/runtime/mail/message.js";

export interface Output {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** All that the CLI takes from its process. */
export interface System {
  cwd: string;
  env: Env;
  stdout: Output;
  stderr: Output;
  stdinIsTerminal: boolean;
  readInput(): Promise<Uint8Array>;
  now(): number;
  interruption(): AbortSignal;
}
