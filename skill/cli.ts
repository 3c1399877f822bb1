#!/usr/bin/env node
import { MAX_FILE_BYTES } from "../core/host/text-file.js";
import { EmailError } from "../scaffolds/runtime/mail/errors.js";
import { main } from "./main.js";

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
      if (size > MAX_FILE_BYTES)
        throw new EmailError("too_large", "Standard input is larger than 5 MB.", "Check what is piped in.");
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
