import { setTimeout as sleep } from "node:timers/promises";
import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { createLambdaHandler } from "../../scaffolds/runtime/delays/aws/handler.js";
import { createHandler } from "../../scaffolds/runtime/http/handler.js";
import { afterTest } from "../engine/harness.js";
import { startSqs, startStepFunctions } from "../support/aws-queues.js";
import { startRedis } from "../support/redis.js";

export const SOON = { timeout: 30_000, interval: 20 };
export const CONTEXT = { getRemainingTimeInMillis: () => 120_000 };

/** Stands for a scheduler. Gives the way to stop it. */
function repeat(work) {
  let going = true;
  const done = (async () => {
    while (going) await work().then(() => sleep(50));
  })();
  return () => {
    going = false;
    return done;
  };
}

const asWorker = async (app) => (await app.startWorker()).stop;

function byTickRoute(app) {
  const handler = createHandler({ automations: app, webhook: undefined, env: { CRON_SECRET: "dummy" } });
  const headers = { authorization: "Bearer dummy" };
  return repeat(() => handler(new Request("http://127.0.0.1/api/automations/tick", { headers })));
}

/** A schedule calls the function, and `connect` joins it to what else does. */
const asLambda = (connect) => (app, server) => {
  const handler = createLambdaHandler(app);
  const stops = [repeat(() => handler({ source: "aws.events" }, CONTEXT)), connect(handler, server)];
  return () => Promise.all(stops.map((stop) => stop()));
};

/** As Lambda's SQS trigger does it. */
function sqsTrigger(handler, sqs) {
  return repeat(async () => {
    const { Messages = [] } = await sqs
      .call(ReceiveMessageCommand, { MaxNumberOfMessages: 10 })
      .catch(() => ({}));
    const Records = Messages.map(({ MessageId, Body }) => ({ messageId: MessageId, body: Body }));
    const { batchItemFailures } = await handler({ Records }, CONTEXT);
    for (const { MessageId, ReceiptHandle } of Messages) {
      if (batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === MessageId)) continue;
      await sqs.call(DeleteMessageCommand, { ReceiptHandle });
    }
  });
}

function stateMachineTask(handler, machine) {
  machine.invoke = (event) => handler(event, CONTEXT);
  return () => {
    machine.invoke = () => Promise.reject(new Error("The function is down."));
  };
}

async function redis() {
  const server = await startRedis();
  return { ...server, env: { REDIS_URL: server.url } };
}

/** Each way to wake runs: its scaffold, the server that it needs, and what serves it in production. */
export const ENGINES = {
  inline: { file: "inline", serve: asWorker },
  cron: { file: "cron", serve: byTickRoute },
  vercel: { file: "vercel", serve: byTickRoute },
  bullmq: { file: "bullmq", startServer: redis, serve: asWorker },
  "sqs poller": { file: "sqs", startServer: startSqs, serve: asWorker },
  "sqs lambda": { file: "sqs", startServer: startSqs, serve: asLambda(sqsTrigger) },
  "step-functions": {
    file: "step-functions",
    startServer: startStepFunctions,
    serve: asLambda(stateMachineTask),
  },
};

/** Starts an engine's server, and gives ways to start processes of the app on it, by the real clock. */
export async function deploy(name, world) {
  const { file, startServer, serve } = ENGINES[name];
  const { createDelay } = await import(`../../scaffolds/runtime/delays/${file}.ts`);
  const server = await startServer?.();
  if (server) afterTest(server.stop);
  Object.defineProperty(world, "now", { get: Date.now });

  function start(more = {}) {
    const delay = createDelay({ env: { ...server?.env, EMAIL_DATABASE_URL: world.url }, aws: server?.aws });
    return world.start({ delay: { ...delay, ...more } });
  }

  /** Unless `sweeps`, an engine with a server gets no help from the store's sweep: it has to wake each run itself. */
  async function work({ sweeps = false } = {}) {
    const app = start(sweeps ? { sweepMs: 100 } : {});
    if (server && !sweeps)
      Object.assign(app.store, { claimNext: async () => undefined, nextWake: async () => undefined });
    const stopServing = await serve(app, server);
    const stop = async () => {
      await stopServing();
      await app.close();
    };
    afterTest(stop);
    return { ...app, stop };
  }

  return { server, start, work };
}
