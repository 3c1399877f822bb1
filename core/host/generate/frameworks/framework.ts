import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import type { FileChange, Policy } from "../../plan/plan.js";

/** A scaffold that a host receives, with all that it imports. */
export interface Entry {
  scaffold: string;
  /** Where it goes, when that isn't its usual place. */
  to?: string;
  policy?: Policy;
}

/** What joins our files to the app's own. Both lists are empty once that is done. */
export interface Wiring {
  files: FileChange[];
  /** What the user still has to add, where the place for it isn't clear. */
  instructions: string[];
}

export interface Framework {
  name: string;
  label: string;
  entries(host: Host, send: SendSetup): Entry[];
  wire(host: Host, send: SendSetup): Wiring;
}

export const WIRED: Wiring = { files: [], instructions: [] };

/** Only `inline` has the web server wake runs. Another strategy has a worker of its own, or none. */
export const wakesInServer = ({ delay }: SendSetup): boolean => delay === "inline";

const IDLE_WORKER = "still calls startWorker(), which only --delay inline needs there. Remove that line.";

/** A worker left over from `inline` sends nothing twice, but it has no place in a serverless function. */
export function idleWorker(path: string): string {
  return `${path} ${IDLE_WORKER}`;
}

export const isIdleWorkerNote = (instruction: string): boolean => instruction.endsWith(IDLE_WORKER);

export function byHand(what: string, lines: string[]): Wiring {
  return { files: [], instructions: [[what, ...lines].join("\n  ")] };
}
