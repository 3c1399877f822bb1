#!/usr/bin/env node
import { main } from "./main.js";

const MAX_INPUT_BYTES = 5 * 1024 * 1024;
let interrupted: AbortController | undefined;

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await main(process.argv.slice(2), {
  cwd: process.cwd(),
  env: process.env,
  stdout: process.stdout,
  stderr: process.stderr,
  get stdinIsTerminal() {
    return process.stdin.isTTY === true;
  },
  now: Date.now,
  async readInput() {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of process.stdin) {
      size += chunk.length;
      if (size > MAX_INPUT_BYTES) throw new RangeError("Standard input is larger than 5 MB.");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  },
  interruption() {
    if (interrupted) return interrupted.signal;
    const controller = new AbortController();
    interrupted = controller;
    let firstAt: number | undefined;
    const interrupt = (): void => {
      firstAt ??= Date.now();
      // A second Ctrl-C ends the process, but npm passes the first one on, so that it comes twice.
      if (Date.now() - firstAt > 1000) process.exit(130);
      controller.abort();
    };
    // The listener stays: execa ends the process on a signal that nobody else is listening for.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, interrupt);
    return controller.signal;
  },
});
