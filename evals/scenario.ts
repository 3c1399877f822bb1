import type { App } from "./app.js";

export interface Scenario {
  name: string;
  /** A folder in `evals/apps/`. */
  app: string;
  /** Brings the app to where the user has it when they ask. */
  prepare?(app: App): Promise<void>;
  request: string;
  /** Throws when the outcome isn't what the user asked for. */
  check(app: App): Promise<void>;
}

export async function initialise(app: App): Promise<void> {
  await app.cli("init", "--provider", "resend", "--from", "Fernway <hello@fernway.app>");
}
