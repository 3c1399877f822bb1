import type { Action, Context, Result, Terminal } from "../actions/action.js";
import { wrongCall } from "../actions/question.js";
import { readHostEnv } from "../core/host/env.js";
import type { Applied } from "../core/host/plan/apply.js";
import { didYouMean } from "../core/host/suggest.js";
import type { Env } from "../scaffolds/runtime/mail/message.js";
import { ACTIONS } from "./actions.js";
import { createAnswers } from "./answers.js";
import { parseArguments } from "./arguments.js";
import type { System } from "./system.js";

export interface Call {
  name: string;
  /** What followed the name: a subcommand, arguments. */
  words: string[];
  flags: string[];
  cwd: string;
  /** The request in plain words that was routed here. */
  request?: string;
}

export interface Finished {
  result: Result;
  applied?: Applied | undefined;
  dryRun: boolean;
}

async function findAction({ name, words }: Call): Promise<{ name: string; action: Action; words: string[] }> {
  const entry = ACTIONS[name];
  if (!entry) throw wrongCall(`There is no command "${name}".`, "See `email-automater --help`.");
  const { action } = await entry.load();
  const [first, ...others] = words;
  const subcommands = Object.entries(action.subcommands ?? {});
  const subcommand = subcommands.find(([key]) => key === first)?.[1];
  if (subcommand) return { name: `${name} ${first}`, action: subcommand, words: others };
  const takesArguments = Object.values(action.questions).some(({ flag }) => !flag.startsWith("-"));
  if (first === undefined || takesArguments || subcommands.length === 0) return { name, action, words };
  const known = subcommands.map(([key]) => key);
  throw wrongCall(
    `${name} has no command "${first}".`,
    `${didYouMean(first, known)}It has: ${known.join(", ")}.`,
  );
}

async function apply(
  { plan, folderPlan }: Result,
  context: Context,
  system: System,
): Promise<Applied | undefined> {
  if (folderPlan) return (await import("../core/host/plan/folder.js")).applyFolderPlan(folderPlan, context);
  if (!plan) return undefined;
  const { detectHost } = await import("../core/host/detect/index.js");
  const { applyPlan } = await import("../core/host/plan/apply.js");
  const installer = {
    env: system.env,
    interruption: system.interruption,
    progress: context.terminal.progress,
  };
  const { dryRun, force, install } = context;
  // Starts listening, so that Ctrl-C can't end the process halfway through the writes.
  system.interruption();
  return applyPlan(detectHost(context.cwd), plan, { dryRun, force, ...(install ? { installer } : {}) });
}

export async function runAction(call: Call, system: System, terminal: Terminal): Promise<Finished> {
  const { name, action, words } = await findAction(call);
  const parsed = parseArguments(name, action, [...words, ...call.flags]);
  if ("help" in parsed) return { result: { text: parsed.help, data: parsed }, dryRun: false };
  let env: Env | undefined;
  const context: Context = {
    ...parsed.flags,
    cwd: call.cwd,
    invokedIn: system.cwd,
    get env() {
      env ??= readHostEnv(call.cwd, system.env);
      return env;
    },
    terminal,
    now: system.now,
    interruption: system.interruption,
    ...(call.request ? { words: call.request } : {}),
  };
  const fromWords = call.request ? action.fromWords?.(call.request, parsed.given) : {};
  const result = await action.run(
    context,
    createAnswers(action.questions, { ...fromWords, ...parsed.given }, context),
  );
  return { result, applied: await apply(result, context, system), dryRun: context.dryRun };
}
