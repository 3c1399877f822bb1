import type { Routing } from "../../detect/route-paths.js";
import type { Host } from "../../host.js";
import type { Setup } from "../../manifest.js";
import type { FileChange } from "../../plan/plan.js";
import type { Setting } from "../env-example.js";
import type { Entry, Wiring } from "../frameworks/framework.js";

/** A command in the host's package.json, with the scaffolds that it runs. */
export interface Script {
  name: string;
  command: string;
  entries: Entry[];
}

export interface Strategy {
  /** Its `--backend`, or its `--delay` where that has none. The host receives `scaffolds/runtime/delays/<name>.ts`. */
  name: string;
  delay: "inline" | "queue" | "cron" | "serverless";
  label: string;
  /** How a request in plain words names it. */
  words: RegExp;
  /** A package or a file which shows that the team has this engine already. */
  signs?: { packages?: string[]; files?: string[] };
  settings?: Setting[];
  scripts?(host: Host): Script[];
  /** Files of ours that aren't code. */
  files?(host: Host, setup: Setup): FileChange[];
  /** Changes to the app's own files, which only Send makes. */
  wire?(host: Host, routing: Routing): Wiring;
  /** What the user still has to do for waiting runs to wake. */
  instructions?(host: Host, routing: Routing): string[];
  /** What is left behind when another strategy takes over. */
  leftBehind?: string;
}
