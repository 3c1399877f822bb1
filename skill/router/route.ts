import { nextStep, type Progress } from "../../host/progress.js";
import { matchRequest } from "./match.js";
import type { RoutedAction } from "./signals.js";

export interface Route {
  action: RoutedAction | "ask";
  reason: "keyword" | "state" | "ambiguous";
  /** What was asked for, when Init has to come first. */
  then?: RoutedAction;
  why: string;
}

const NEEDS_CONFIG: RoutedAction[] = ["template", "automation", "send"];

/** Words first, then the project's state. */
export function route(request: string, progress: Progress): Route {
  const match = matchRequest(request);
  if (!match) {
    const step = nextStep(progress);
    if (step) return { action: step.action, reason: "state", why: `${step.because}, so: ${step.action}.` };
    return { action: "ask", reason: "ambiguous", why: "No word decides, and everything is set up." };
  }
  const why = `"${match.phrase}" calls for ${match.action}`;
  if (!NEEDS_CONFIG.includes(match.action) || progress.hasConfig()) {
    return { action: match.action, reason: "keyword", why: `${why}.` };
  }
  // biome-ignore lint/suspicious/noThenProperty: the field is part of the JSON reply, and is never a function.
  return { action: "init", reason: "keyword", then: match.action, why: `${why}, which needs init first.` };
}
