import { randomUUID } from "node:crypto";
import { SFNClient, type SFNClientConfig, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";
import { requireRemoteStore } from "./support/remote-store.js";
import { packWake, QUEUE_SWEEP_MS, setting } from "./support/wake-ups.js";

export interface StepFunctionsOptions extends DelayOptions {
  /** In place of AWS's standard chain. */
  aws?: SFNClientConfig;
}

/** An execution may last a year. A longer wait wakes early, and goes on in a new one. */
const MAX_EXECUTION_WAIT_MS = 360 * 86_400_000;
const START_TIMEOUT_MS = 5_000;

/** Rounded up, because a Wait state drops milliseconds and would wake just early. */
function waitUntil(at: number, now: number): string {
  const seconds = Math.ceil(Math.min(at, now + MAX_EXECUTION_WAIT_MS) / 1000);
  return new Date(seconds * 1000).toISOString().replace(".000", "");
}

/** Each wake-up is one execution of aws/state-machine.json, which waits and then calls the Lambda function. */
export function createDelay({ env = process.env, aws = {} }: StepFunctionsOptions = {}): DelayStrategy {
  const client = new SFNClient(aws);

  return {
    sweepMs: QUEUE_SWEEP_MS,
    check: ({ report }) => requireRemoteStore(env, report.warn),
    async schedule(wake, { now }) {
      const start = new StartExecutionCommand({
        stateMachineArn: setting(
          env,
          "EMAIL_STATE_MACHINE_ARN",
          /^arn:.+:stateMachine:/,
          "the stack's StateMachineArn output",
        ),
        name: `${wake.runId}-${randomUUID()}`,
        input: JSON.stringify({ waitUntil: waitUntil(wake.at, now()), wake: packWake(wake) }),
      });
      await client.send(start, { abortSignal: AbortSignal.timeout(START_TIMEOUT_MS) });
    },
    close: async () => client.destroy(),
  };
}
