import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../core/package-root.js";
import { elapsedMs, type Measure, median } from "./measure.js";

const ROUNDS = 31;

/** Whole processes on a fully set-up app, taken in turn so that a busy moment hits all of them alike. */
export default async function start(): Promise<Measure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "email-automater-bench-"));
  const cli = join(packageRoot, "dist", "cli.js");
  const node = (...args: string[]): unknown => execFileSync(process.execPath, args, { cwd });
  try {
    cpSync(join(packageRoot, "scripts", "sample-app"), cwd, { recursive: true });
    node(cli, "init", "--yes", "--no-install");
    node(cli, "automation", "add", "--preset", "onboarding", "--yes", "--no-install");
    node(cli, "send", "--yes", "--no-install");
    const commands = [
      { name: "node -e 0", args: ["-e", "0"] },
      { name: "route", args: [cli, "route", "set up a drip for new users", "--json"] },
      { name: "status", args: [cli, "status", "--json"] },
    ].map((command) => ({ ...command, times: [] as number[] }));
    for (let round = 0; round < ROUNDS; round++) {
      for (const { args, times } of commands) times.push(await elapsedMs(() => node(...args)));
    }
    const bare = median(commands[0]?.times ?? []);
    return commands.slice(1).map(({ name, times }) => ({
      name: `${name} against node -e 0`,
      value: median(times) / bare,
      target: { atMost: 3 },
      detail: `${median(times).toFixed(0)} ms against ${bare.toFixed(0)} ms, medians of ${ROUNDS}`,
    }));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
