import { once, setMaxListeners } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { CreateQueueCommand, SQSClient } from "@aws-sdk/client-sqs";
import { buildApp } from "fauxqs";
import { readPath } from "../../scaffolds/runtime/mail/data.js";

// For the clients in the tests' own process.
process.env.AWS_EC2_METADATA_DISABLED = "true";

/** Dummy keys and a loopback endpoint: as a client's config, and as the environment of another process. */
export function reach(endpoint) {
  return {
    aws: { endpoint, region: "us-east-1", credentials: { accessKeyId: "dummy", secretAccessKey: "dummy" } },
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: "us-east-1",
      AWS_ACCESS_KEY_ID: "dummy",
      AWS_SECRET_ACCESS_KEY: "dummy",
      AWS_EC2_METADATA_DISABLED: "true",
    },
  };
}

/** fauxqs, with one standard queue. `requests` holds each call's name and input. */
export async function startSqs() {
  const server = buildApp({ logger: false });
  const requests = [];
  let refusing = false;
  server.addHook("preHandler", async ({ headers, body }, reply) => {
    const call = String(headers["x-amz-target"]).split(".")[1];
    requests.push({ call, ...body });
    if (!refusing || call !== "DeleteMessageBatch") return;
    const Failed = body.Entries.map(({ Id }) => ({ Id, Code: "InternalError", SenderFault: false }));
    return reply.type("application/x-amz-json-1.0").send(JSON.stringify({ Successful: [], Failed }));
  });
  const endpoint = await server.listen({ port: 0, host: "127.0.0.1" });
  const { aws, env } = reach(endpoint);
  const client = new SQSClient(aws);
  const { QueueUrl } = await client.send(new CreateQueueCommand({ QueueName: "email" }));
  return {
    aws,
    env: { ...env, EMAIL_SQS_QUEUE_URL: QueueUrl },
    requests,
    refuseDeletes() {
      refusing = true;
    },
    call: (Command, input = {}) => client.send(new Command({ QueueUrl, ...input })),
    async stop() {
      client.destroy();
      const closed = server.close();
      server.server.closeAllConnections();
      await closed;
    },
  };
}

export const STATE_MACHINE = JSON.parse(
  readFileSync(new URL("../../scaffolds/app/delays/aws/state-machine.json", import.meta.url), "utf8"),
);

/** Follows our definition, which has only Wait and Task states. As on AWS, a Wait drops milliseconds. */
async function execute(input, invoke, signal) {
  const at = (path) => readPath(input, path.replace("$.", ""));
  for (
    let state = STATE_MACHINE.States[STATE_MACHINE.StartAt];
    state;
    state = STATE_MACHINE.States[state.Next]
  ) {
    if (state.Type === "Wait") {
      const until = Math.floor(Date.parse(at(state.TimestampPath)) / 1000) * 1000;
      while (Date.now() < until) await sleep(Math.min(until - Date.now(), 60_000), undefined, { signal });
      continue;
    }
    const fields = Object.entries(state.Parameters).map(([key, path]) => [
      key.replace(/\.\$$/, ""),
      at(path),
    ]);
    for (let retries = 0; ; retries++) {
      const failed = await invoke(Object.fromEntries(fields)).then(
        () => false,
        () => true,
      );
      if (!failed || retries === state.Retry[0].MaxAttempts) break;
      await sleep(300, undefined, { signal });
    }
  }
}

/** A stand-in for StartExecution, with AWS's rules for names. Set `invoke` to the Lambda function. */
export async function startStepFunctions() {
  const arn = "arn:aws:states:us-east-1:000000000000:stateMachine:email-wake";
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const server = createServer(async (request, response) => {
    const { stateMachineArn, name, input } = JSON.parse(await text(request));
    const fault =
      (request.headers["x-amz-target"] !== "AWSStepFunctions.StartExecution" &&
        "UnknownOperationException") ||
      (stateMachineArn !== arn && "StateMachineDoesNotExist") ||
      (!/^[\w-]{1,80}$/.test(name) && "InvalidName") ||
      (machine.executions.some((execution) => execution.name === name) && "ExecutionAlreadyExists");
    response.writeHead(fault ? 400 : 200, { "content-type": "application/x-amz-json-1.0" });
    const started = { executionArn: `${arn}:${name}`, startDate: Date.now() / 1000 };
    response.end(JSON.stringify(fault ? { __type: fault, message: fault } : started));
    if (fault) return;
    machine.executions.push({ name, input: JSON.parse(input) });
    execute(JSON.parse(input), (event) => machine.invoke(event), stopping.signal).catch(() => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { aws, env } = reach(`http://127.0.0.1:${server.address().port}`);
  const machine = {
    aws,
    env: { ...env, EMAIL_STATE_MACHINE_ARN: arn },
    executions: [],
    invoke: () => Promise.reject(new Error("No function is deployed.")),
    async stop() {
      stopping.abort();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return machine;
}
