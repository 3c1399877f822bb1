import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Terminal } from "../actions/action.js";
import { ownPackage } from "../core/package-root.js";
import { EmailError } from "../scaffolds/runtime/mail/errors.js";
import { ACTIONS, topHelp } from "./actions.js";
import { splitCommandLine } from "./arguments.js";
import { exitCodeOf, failureOf, failureText, resultJson, resultText } from "./report.js";
import { type Finished, runAction } from "./run-action.js";
import type { System } from "./system.js";
import { createTerminal } from "./terminal.js";

async function* dispatch(args: string[], system: System, terminal: Terminal): AsyncGenerator<Finished> {
  const { words, flags, cwd: givenCwd = "." } = splitCommandLine(args);
  const [name = "", ...others] = words;
  const cwd = resolve(system.cwd, givenCwd);
  const asks = (...names: string[]): boolean => name === "" && flags.some((flag) => names.includes(flag));
  if (asks("--version", "-V", "-v")) {
    const { version } = ownPackage();
    return yield { result: { text: version, data: { version } }, dryRun: false };
  }
  if (asks("--help", "-h") || (name === "help" && others.length === 0)) {
    return yield { result: { text: topHelp(), data: { help: topHelp() } }, dryRun: false };
  }
  if (name === "help" && Object.hasOwn(ACTIONS, others[0] ?? ""))
    return yield* dispatch([...others, "--help"], system, terminal);
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    throw new EmailError("no_folder", `There is no folder ${cwd}.`, "Check the path after --cwd.");
  }
  if (Object.hasOwn(ACTIONS, name))
    return yield await runAction({ name, words: others, flags, cwd }, system, terminal);
  const { runRequest } = await import("./run-request.js");
  yield* runRequest({ request: words.join(" "), flags, cwd }, system, terminal);
}

/** Runs one command line, and gives its exit code. */
export async function main(args: string[], system: System): Promise<number> {
  const json = args.includes("--json");
  const terminal = createTerminal(system, { json });
  const reply = (value: unknown): unknown => system.stdout.write(`${JSON.stringify(value)}\n`);
  let replied = false;
  try {
    for await (const { result, applied, dryRun } of dispatch(args, system, terminal)) {
      if (json) reply(resultJson(result, applied, dryRun));
      else system.stdout.write(resultText(result, applied, dryRun, terminal.paint));
      replied = true;
      if (result.failure && !json) system.stderr.write(failureText(result.failure, terminal.paint));
      if (result.failure) return exitCodeOf(result.failure);
      await result.running;
    }
    return 0;
  } catch (error) {
    const failure = failureOf(error);
    if (json && !replied) reply({ ok: false, error: failure });
    else system.stderr.write(failureText(failure, terminal.paint));
    if (system.env.DEBUG && error instanceof Error) system.stderr.write(`${error.stack}\n`);
    return exitCodeOf(failure);
  }
}
