import pc from "picocolors";
import type { Terminal } from "../actions/action.js";
import type { Output, System } from "./system.js";

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const CLEAR_LINE = "\r\x1b[2K";

async function spin<Result>(
  output: Output,
  firstLabel: string,
  work: (update: (label: string) => void) => Promise<Result>,
): Promise<Result> {
  let label = firstLabel;
  let frame = 0;
  const draw = (): void => {
    const line = `${SPINNER[frame++ % SPINNER.length]} ${label}`;
    output.write(CLEAR_LINE + line.slice(0, (output.columns || 80) - 1));
  };
  const timer = setInterval(draw, 100);
  draw();
  try {
    return await work((next) => {
      label = next;
    });
  } finally {
    clearInterval(timer);
    output.write(CLEAR_LINE);
  }
}

export function createTerminal(system: System, { json }: { json: boolean }): Terminal {
  const { env, stdout, stderr } = system;
  const onScreen = !json && stdout.isTTY === true && env.TERM !== "dumb";
  const forced = !json && env.FORCE_COLOR !== undefined && env.FORCE_COLOR !== "0";
  const output = json ? stderr : stdout;
  return {
    interactive: onScreen && system.stdinIsTerminal,
    paint: pc.createColors(!env.NO_COLOR && (onScreen || forced)),
    ask: async (question) => (await import("./prompt.js")).prompt(question),
    say: (line) => output.write(`${onScreen ? CLEAR_LINE : ""}${line}\n`),
    progress(label, work) {
      if (onScreen) return spin(stdout, label, work);
      stderr.write(`${label}\n`);
      return work(() => {});
    },
    readInput: system.readInput,
  };
}
