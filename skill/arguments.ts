import { Argument, Command, CommanderError, Option } from "commander";
import type { Action, AnswersTo, Questions } from "../actions/action.js";
import { type Question, wrongCall } from "../actions/question.js";

export interface CommonFlags {
  yes: boolean;
  dryRun: boolean;
  force: boolean;
  install: boolean;
}

export type Parsed = { help: string } | { flags: CommonFlags; given: AnswersTo<Questions> };

const COMMON_TOGGLES = new Set(["--json", "--yes", "-y", "--dry-run", "--force", "--no-install"]);

export interface CommandLine {
  /** What comes before the first flag of an action's own: a command and its arguments, or a request. */
  words: string[];
  /** All the rest, but for `--cwd`. */
  flags: string[];
  cwd: string | undefined;
}

export function isCommonFlag(arg: string): boolean {
  return COMMON_TOGGLES.has(arg);
}

export function splitCommandLine(args: string[]): CommandLine {
  const line: CommandLine = { words: [], flags: [], cwd: undefined };
  const queue = [...args];
  for (let arg = queue.shift(); arg !== undefined; arg = queue.shift()) {
    if (arg === "--cwd" && queue.length > 0) line.cwd = queue.shift();
    else if (arg.startsWith("--cwd=")) line.cwd = arg.slice("--cwd=".length);
    else if (/^-\S/.test(arg) || !line.flags.every(isCommonFlag)) line.flags.push(arg);
    else line.words.push(arg);
  }
  return line;
}

function describe({ prompt, choices, default: fallback, type }: Question): string {
  const shown = type !== "toggle" && fallback !== undefined && String(fallback) !== "";
  return [prompt, choices && `(${choices.join(", ")})`, shown && `Default: ${fallback}`]
    .filter(Boolean)
    .join(" ");
}

/** Adds a question to the command, and returns the way to read what was typed for it. */
function declare(command: Command, question: Question): () => unknown {
  const { flag, type } = question;
  if (!flag.startsWith("-")) {
    const index = command.registeredArguments.length;
    command.addArgument(
      new Argument(`[${flag.replace(/[.…]+$/, "")}${type === "list" ? "..." : ""}]`, describe(question)),
    );
    return () => command.processedArgs[index];
  }
  const option = new Option(type === "toggle" ? flag : `${flag} <value>`, describe(question));
  if (type === "list") option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  command.addOption(option);
  const name = option.attributeName();
  return () => (command.getOptionValueSource(name) === "cli" ? command.getOptionValue(name) : undefined);
}

function createCommand(name: string, action: Action): Command {
  const command = new Command(`email-automater ${name}`).description(action.summary).exitOverride();
  const width = Math.max(0, ...Object.keys(action.subcommands ?? {}).map((key) => key.length));
  const lines = Object.entries(action.subcommands ?? {}).map(
    ([key, { summary }]) => `  ${key.padEnd(width)}  ${summary}`,
  );
  return lines.length > 0 ? command.addHelpText("after", `\nCommands:\n${lines.join("\n")}`) : command;
}

function addCommonFlags(command: Command, action: Action): void {
  const add = (flags: string, description: string, shown: boolean): void => {
    const option = new Option(flags, description).hideHelp(!shown);
    if (!command.options.some(({ long }) => long === option.long)) command.addOption(option);
  };
  add("--cwd <dir>", "The app's folder", true);
  add("--json", "Reply with one JSON object, and never prompt", true);
  // An agent may pass these to any command, so those that don't write take them in silence.
  const writes = action.writes === true;
  add("-y, --yes", "Accept the defaults", writes);
  add("--dry-run", "Show what would happen, and change nothing", writes);
  add("--force", "Replace a file that you have edited", writes);
  add("--no-install", "Add packages to package.json without installing them", writes);
}

export function parseArguments(name: string, action: Action, args: string[]): Parsed {
  let help = "";
  const command = createCommand(name, action).configureOutput({
    writeOut: (text) => {
      help += text;
    },
    writeErr: () => {},
  });
  const readers = Object.entries(action.questions).map(([key, question]) => ({
    key,
    question,
    read: declare(command, question),
  }));
  addCommonFlags(command, action);
  try {
    command.parse(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return { help };
    const message = error.message
      .replace(/^error: (.)/, (_, first) => first.toUpperCase())
      .replace("\n", " ");
    throw wrongCall(message, `See \`email-automater ${name} --help\`.`);
  }
  const given: AnswersTo<Questions> = {};
  for (const { key, question, read } of readers) {
    const typed = read();
    if (!Array.isArray(typed)) given[key] = typed === undefined ? undefined : question.parse(String(typed));
    else if (typed.length > 0) given[key] = typed.flatMap(question.parse);
    if (given[key] === undefined) delete given[key];
  }
  const { yes = false, dryRun = false, force = false, install = true } = command.opts<Partial<CommonFlags>>();
  return { flags: { yes, dryRun, force, install }, given };
}
