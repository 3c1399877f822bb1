import { GetQueueAttributesCommand, ReceiveMessageCommand, SendMessageCommand } from "@aws-sdk/client-sqs";
import validate from "asl-validator";
import { expect, test, vi } from "vitest";
import { createLambdaHandler } from "../../scaffolds/runtime/delays/aws/handler.js";
import { createDelay as sqsDelay } from "../../scaffolds/runtime/delays/sqs.js";
import { createDelay as stepFunctions } from "../../scaffolds/runtime/delays/step-functions.js";
import { packWake } from "../../scaffolds/runtime/delays/support/wake-ups.js";
import { createDelay as vercel } from "../../scaffolds/runtime/delays/vercel.js";
import { afterTest, delay, flow, onStores, send } from "../engine/harness.js";
import { STATE_MACHINE, startSqs, startStepFunctions } from "../support/aws-queues.js";
import { CONTEXT, deploy, SOON } from "./engines.js";

async function started(start) {
  const server = await start();
  afterTest(server.stop);
  return server;
}

/** Gives the SDK, the server and the engine one clock, which only the test moves. */
function fakeClock(world) {
  vi.useFakeTimers({ toFake: ["Date"], now: world.now });
  afterTest(vi.useRealTimers);
  Object.defineProperty(world, "now", { get: () => Date.now(), set: vi.setSystemTime });
}

onStores(["sqlite"], ({ setUp }) => {
  test("SQS: 40 minutes go in hops of at most 15, and duplicates end with their wait", async () => {
    const sqs = await started(startSqs);
    const steps = [delay("a", "40m"), send("one"), delay("b", "1m"), send("two")];
    const { world, app } = await setUp(flow(steps), { delay: sqsDelay(sqs) });
    fakeClock(world);
    const handler = createLambdaHandler(app);
    const run = await app.go();
    const deliver = async (duration, times = 1) => {
      world.pass(duration);
      const { Messages } = await sqs.call(ReceiveMessageCommand, {
        MaxNumberOfMessages: 10,
        VisibilityTimeout: 43_200,
      });
      for (let time = 0; time < times; time++) {
        await handler({ Records: Messages.map(({ Body }) => ({ messageId: "m", body: Body })) }, CONTEXT);
      }
    };
    await deliver("0s");
    await deliver("15m");
    await deliver("15m", 2);
    expect(world.mails).toEqual([]);
    await deliver("10m");
    await deliver("1m");
    const sent = sqs.requests.filter(({ call }) => call === "SendMessage");
    // The last duplicate either finds the next wait begun, or looks again when the lease would end.
    expect(sent.map(({ DelaySeconds }) => DelaySeconds).filter((seconds) => seconds !== 30)).toEqual([
      0, 900, 900, 600, 600, 60,
    ]);
    expect([world.subjects(), await app.stateOf(run)]).toEqual([["one", "two"], "completed"]);
    expect(sent.map(({ MessageBody }) => MessageBody).join()).not.toContain("example.com");
  });

  test("SQS: the Lambda handler names only the messages that failed", async () => {
    const { world, app } = await setUp(flow([delay("d", "1h"), send("one")]));
    const [good, unlucky] = [await app.go(), await app.go({}, "bo@example.com")];
    world.pass("1h");
    const { claimRun } = app.store;
    app.store.claimRun = (id, ...rest) =>
      id === unlucky.id ? Promise.reject(new Error("down")) : claimRun(id, ...rest);
    const body = (runId, more) => JSON.stringify({ ...packWake({ runId, at: world.now }), ...more });
    const bodies = {
      good: body(good.id),
      unlucky: body(unlucky.id),
      pruned: body("gone"),
      text: "hello",
      newer: body(good.id, { version: 2 }),
    };
    const Records = Object.entries(bodies).map(([messageId, body]) => ({ messageId, body }));
    const lines = [];
    const { batchItemFailures } = await createLambdaHandler(app, (line) => lines.push(line))(
      { Records },
      CONTEXT,
    );
    expect(batchItemFailures.map(({ itemIdentifier }) => itemIdentifier).sort()).toEqual([
      "newer",
      "text",
      "unlucky",
    ]);
    expect([world.subjects(), lines.length]).toEqual([["one"], 3]);
  });

  test("SQS: the poller deletes what it has done, and leaves what it can't read", async () => {
    const { world } = await setUp(flow([send("one")]));
    const { server, start, work } = await deploy("sqs poller", world);
    await server.call(SendMessageCommand, { MessageBody: "{}" });
    await start().go();
    const worker = await work();
    await expect.poll(world.subjects, SOON).toEqual(["one"]);
    await worker.stop();
    const { Attributes } = await server.call(GetQueueAttributesCommand, { AttributeNames: ["All"] });
    expect(Attributes).toMatchObject({
      ApproximateNumberOfMessages: "0",
      ApproximateNumberOfMessagesNotVisible: "1",
    });
    expect(world.logs).toEqual([expect.stringContaining("not a wake-up")]);
  });

  test("SQS: a delete that fails inside a batch is reported", async () => {
    const { world } = await setUp(flow([send("one")]));
    const { server, start, work } = await deploy("sqs poller", world);
    server.refuseDeletes();
    await start().go();
    await work();
    await expect.poll(() => world.logs, SOON).toEqual([expect.stringContaining("InternalError")]);
  });

  test("SQS: a FIFO queue is refused", async () => {
    const { aws, env } = await started(startSqs);
    const fifo = sqsDelay({ aws, env: { EMAIL_SQS_QUEUE_URL: `${env.EMAIL_SQS_QUEUE_URL}.fifo` } });
    const { app } = await setUp([], { delay: fifo });
    await expect(app.startWorker()).rejects.toMatchObject({ hint: expect.stringContaining("FIFO") });
  });

  test("Step Functions: the definition is valid", () => {
    expect(validate(STATE_MACHINE).errors).toEqual([]);
    expect(validate({ ...STATE_MACHINE, StartAt: "Nowhere" }).isValid).toBe(false);
  });

  test("Step Functions: a wait is rounded up, and one past a year goes in two executions", async () => {
    const machine = await started(startStepFunctions);
    const steps = [delay("a", "400d"), send("one")];
    const { world, app } = await setUp(flow(steps), { delay: stepFunctions(machine) });
    fakeClock(world);
    world.pass("0.25s");
    await app.go();
    const handler = createLambdaHandler(app);
    for (const [index, waitUntil] of ["2031-01-02T12:00:01Z", "2031-02-11T12:00:01Z"].entries()) {
      const { input } = machine.executions[index];
      expect([input.waitUntil, world.mails]).toEqual([waitUntil, []]);
      world.now = Date.parse(waitUntil);
      await handler({ wake: input.wake }, CONTEXT);
    }
    expect([world.subjects(), machine.executions.length]).toEqual([["one"], 2]);
  });

  test.each([
    ["vercel", vercel, { NODE_ENV: "production" }],
    ["step-functions", stepFunctions, { NODE_ENV: "production", EMAIL_DATABASE_URL: "/tmp/state.db" }],
    ["sqs in Lambda", sqsDelay, { AWS_LAMBDA_FUNCTION_NAME: "email" }],
  ])(
    "%s refuses a SQLite file in production, before anything is recorded",
    async (_name, createDelay, env) => {
      const { aws } = await started(startStepFunctions);
      const { world, app } = await setUp(flow([send("one")]), { delay: createDelay({ env, aws }) });
      for (const call of [app.go, app.tick, app.startWorker]) {
        await expect(call()).rejects.toMatchObject({ code: "store_not_remote" });
      }
      expect([world.mails, (await app.store.listRuns()).items]).toEqual([[], []]);
    },
  );

  test.each([
    [{}, [expect.stringContaining("no lasting disk")]],
    [{ NODE_ENV: "production", EMAIL_DATABASE_URL: "libsql://db.example" }, []],
  ])("serverless with %j sends", async (env, logs) => {
    const { world, app } = await setUp(flow([send("one")]), { delay: vercel({ env }) });
    await app.go();
    expect([world.subjects(), world.logs]).toEqual([["one"], logs]);
  });
});
