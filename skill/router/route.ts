import { readFileSync } from "node:fs";
import { join } from "node:path";
import { nextStep, type Progress } from "../../core/host/progress.js";
import { packageRoot } from "../../core/package-root.js";
import { intentOf } from "./intent.js";
import { readModel } from "./model.js";
import type { RoutedAction } from "./signals.js";

export interface Route {
  action: RoutedAction | "ask";
  reason: "keyword" | "state" | "ambiguous";
  /** What was asked for, when Init has to come first. */
  then?: RoutedAction;
  why: string;
}

export const WEIGHTS_FILE = join(packageRoot, "skill", "router", "weights.txt");

const NEEDS_CONFIG: RoutedAction[] = ["template", "automation", "send"];

/** Words first, then the project's state. */
export function route(request: string, progress: Progress): Route {
  const intent = intentOf(request, readModel(readFileSync(WEIGHTS_FILE, "latin1")));
  if (!intent) {
    const step = nextStep(progress);
    if (step) return { action: step.action, reason: "state", why: `${step.because}, so: ${step.action}.` };
    return { action: "ask", reason: "ambiguous", why: "No word decides, and everything is set up." };
  }
  const why = `${intent.phrase ? `"${intent.phrase}"` : "The request"} calls for ${intent.action}`;
  if (!NEEDS_CONFIG.includes(intent.action) || progress.hasConfig()) {
    return { action: intent.action, reason: "keyword", why: `${why}.` };
  }
  // biome-ignore lint/suspicious/noThenProperty: the field is part of the JSON reply, and is never a function.
  return { action: "init", reason: "keyword", then: intent.action, why: `${why}, which needs init first.` };
}
