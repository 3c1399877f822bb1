import type { Terminal } from "../actions/action.js";
import { needsInput } from "../actions/needs-input.js";
import { choice, wrongCall } from "../actions/question.js";
import { progressOf } from "../core/host/progress.js";
import { nearest } from "../core/host/suggest.js";
import { isEmailError } from "../scaffolds/runtime/mail/errors.js";
import { ACTIONS } from "./actions.js";
import { isCommonFlag } from "./arguments.js";
import { type Route, route } from "./router/route.js";
import { ROUTED_ACTIONS } from "./router/signals.js";
import { type Call, type Finished, runAction } from "./run-action.js";
import type { System } from "./system.js";

type Request = Pick<Call, "flags" | "cwd"> & { request: string };

async function askForAction(terminal: Terminal): Promise<string> {
  const labels = Object.fromEntries(ROUTED_ACTIONS.map((name) => [name, ACTIONS[name]?.about ?? ""]));
  const question = choice({
    flag: "COMMAND",
    prompt: "What would you like to do?",
    choices: ROUTED_ACTIONS,
    labels,
  });
  if (terminal.interactive) return terminal.ask(question);
  throw needsInput("The request doesn't say what to do.", "Name a command, or say more.", [question]);
}

/** A lone word that nearly spells a command must not fall through to an action that writes. */
function refuseTypo(request: string, { reason }: Route): void {
  const meant = reason !== "keyword" && /^\w{4,}$/.test(request) && nearest(request, Object.keys(ACTIONS));
  if (meant) throw wrongCall(`There is no command "${request}".`, `Did you mean "${meant}"?`);
}

/** Routes plain words, says why, and runs the action. A person goes straight on from Init to what they asked for. */
export async function* runRequest(
  call: Request,
  system: System,
  terminal: Terminal,
): AsyncGenerator<Finished> {
  const routed = route(call.request, progressOf(call.cwd));
  refuseTypo(call.request, routed);
  const name = routed.action === "ask" ? await askForAction(terminal) : routed.action;
  if (routed.action !== "ask") terminal.say(terminal.paint.dim(routed.why));
  const finished = await runAction({ ...call, name, words: [] }, system, terminal).catch((error: unknown) => {
    // An agent that has to answer a question needs to know which command to repeat.
    if (isEmailError(error)) error.details.action = name;
    throw error;
  });
  const { result, dryRun } = finished;
  const goesOn = routed.then && terminal.interactive && !dryRun;
  result.data = { ...routed, action: name, ...result.data };
  if (routed.then)
    result.next = goesOn ? "" : `Repeat the request, or run \`email-automater ${routed.then}\`.`;
  yield finished;
  if (!routed.then || !goesOn) return;
  const flags = call.flags.filter(isCommonFlag);
  yield await runAction({ ...call, name: routed.then, words: [], flags }, system, terminal);
}
