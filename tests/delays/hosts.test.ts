import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { run, startApp } from "../support/app.js";
import { startSqs, startStepFunctions } from "../support/aws-queues.js";
import { cli, read, tempDir, writeFiles } from "../support/cli.js";
import { startPostgres } from "../support/postgres.js";
import { startRedis } from "../support/redis.js";
import { sharedApp } from "../support/shared-install.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { post, SECRETS } from "../support/trial.js";

const SLOW = { timeout: 90_000, interval: 100 };
const ADA = "ada@example.com";
const DRIP = {
  id: "drip",
  trigger: { type: "event", event: "signup" },
  steps: [
    { id: "hello", type: "send", template: "welcome", subject: "Hello" },
    { id: "pause", type: "delay", duration: "1s" },
    { id: "again", type: "send", template: "follow-up", subject: "Again, {{name}}" },
  ],
};

async function started(starting) {
  const server = await starting;
  onTestFinished(() => (server.stop ?? server.close)());
  return server;
}

async function generate(root, args, input) {
  const { json } = await cli(root, [...args, "--no-install", "--json"], { input });
  expect(json.error).toBeUndefined();
  return json;
}

async function generated(fixture, sendFlags, files) {
  const root = await sharedApp({ fixture, files });
  await generate(root, ["init", "--provider", "nodemailer", "--from", "Shop <hello@shop.example>"]);
  await generate(root, ["automation", "add", "--file", "-"], JSON.stringify(DRIP));
  await generate(root, ["send", ...sendFlags]);
  return root;
}

const scriptsOf = (root) => JSON.parse(read(root, "package.json")).scripts;
const dotenv = (env) =>
  Object.entries(env)
    .map(([key, value]) => `${key}=${value}\n`)
    .join("");
const subjects = (smtp) => smtp.mails.map(({ subject }) => subject);

async function signUp(app) {
  const body = { event: "signup", to: ADA, data: { name: "Ada" } };
  const reply = await post(`${app.url}/api/automations`, SECRETS.EMAIL_AUTOMATION_SECRET, body);
  expect(reply.ok, app.output()).toBe(true);
}

/** Runs the script's own command, with no setting but those in `.env`. Gives the way to stop it, and check that. */
async function startWorker(root) {
  const worker = run(root, "sh", ["-c", `exec ${scriptsOf(root)["email:worker"]}`], { reject: false });
  onTestFinished(() => worker.kill("SIGKILL"));
  let output = "";
  worker.all.on("data", (chunk) => {
    output += chunk;
  });
  await expect.poll(() => output, SLOW).toContain("The worker is running.");
  return async () => {
    worker.kill("SIGTERM");
    const { exitCode, stdout } = await worker;
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining("The worker has stopped.")]);
  };
}

/** The web app only records the run. The worker, which starts later, sends both mails. */
async function expectWorkerToDeliver(root, queueEnv, lastSubject = "Again, Ada") {
  const smtp = await started(startSmtpServer());
  const env = { ...smtp.env, ...SECRETS, ...queueEnv, NODE_ENV: "production" };
  const app = await startApp(root, env);
  await signUp(app);
  await app.kill();
  expect([smtp.mails, app.output()]).toEqual([[], expect.not.stringContaining("[email]")]);
  writeFiles(root, { ".env": dotenv({ ...env, SMTP_PORT: "wrong" }), ".env.local": dotenv(smtp.env) });
  const stop = await startWorker(root);
  await expect.poll(() => subjects(smtp), SLOW).toEqual(["Hello", lastSubject]);
  await stop();
}

/** Builds the function, and calls it in a folder of its own, as Lambda would. */
async function lambdaOf(root, env) {
  await run(root, "npm", ["run", "email:lambda"]);
  const folder = tempDir();
  cpSync(join(root, ".email/lambda"), folder, { recursive: true });
  const call = `require("./index.cjs").handler(JSON.parse(process.argv[1]), { getRemainingTimeInMillis: () => 120000 })
    .then((reply) => { console.log(JSON.stringify(reply ?? null)); process.exit(); })`;
  return async (event, more = {}) => {
    const options = { env: { ...env, ...more, AWS_LAMBDA_FUNCTION_NAME: "email" } };
    return JSON.parse((await run(folder, "node", ["-e", call, JSON.stringify(event)], options)).stdout);
  };
}

test("BullMQ in Express, built by tsc; then a change of strategy keeps a waiting run", async () => {
  const [root, redis] = [await generated("express", ["--backend", "bullmq"]), await started(startRedis())];
  expect(scriptsOf(root)["email:worker"]).toBe("node dist/utils/email/delays/worker.js");
  await run(root, "npm", ["run", "build"]);
  await expectWorkerToDeliver(root, { REDIS_URL: redis.url });

  const smtp = await started(startSmtpServer());
  const env = { ...smtp.env, ...SECRETS, REDIS_URL: redis.url };
  const start = `const app = await import("./dist/lib/automations.js");
    const { runs } = await app.trigger("signup", { to: "${ADA}", data: { name: "Ada" } });
    console.log((await app.resumeAutomation(runs[0].id)).state);
    await app.close();`;
  expect((await run(root, "node", ["--input-type=module", "-e", start], { env })).all).toBe("waiting");
  await redis.kill();
  await generate(root, ["send", "--delay", "inline"]);
  expect(scriptsOf(root)).toEqual({ build: "tsc", start: "node dist/server.js" });
  expect(existsSync(join(root, "src/utils/email/delays/worker.ts"))).toBe(false);
  await run(root, "npm", ["run", "build"]);
  await startApp(root, env);
  await expect.poll(() => subjects(smtp), SLOW).toEqual(["Hello", "Again, Ada"]);
});

test("BullMQ in Next.js, whose hook imports server-only code through an alias", async () => {
  const names = 'import "server-only";\n\nexport const name: string = `from ${process.env.NODE_ENV}`;\n';
  const root = await generated("next", ["--backend", "bullmq"], { "src/db/names.ts": names });
  const hooks = read(root, "src/lib/automations.ts").replace("return {};", "return { name };");
  writeFiles(root, { "src/lib/automations.ts": `import { name } from "@/db/names";\n${hooks}` });
  expect((await run(root, "npm", ["run", "build"])).all).not.toMatch(/warning/i);
  await expectWorkerToDeliver(
    root,
    { REDIS_URL: (await started(startRedis())).url },
    "Again, from production",
  );
});

test("SQS in plain JavaScript: the poller, and then the Lambda function", async () => {
  const root = await generated("node-js", ["--backend", "sqs", "--store", "postgres"]);
  const [sqs, postgres] = [await started(startSqs()), await started(startPostgres())];
  const queueEnv = { ...sqs.env, EMAIL_DATABASE_URL: await postgres.createDatabase() };
  await expectWorkerToDeliver(root, queueEnv);

  const smtp = await started(startSmtpServer());
  const env = { ...smtp.env, ...SECRETS, ...queueEnv, NODE_ENV: "production" };
  const invoke = await lambdaOf(root, env);
  await signUp(await startApp(root, env));
  const body = sqs.requests.findLast(({ call }) => call === "SendMessage").MessageBody;
  const Records = [
    { messageId: "good", body },
    { messageId: "bad", body: "?" },
  ];
  expect(await invoke({ Records })).toEqual({ batchItemFailures: [{ itemIdentifier: "bad" }] });
  expect(smtp.mails[0]).toMatchObject({ subject: "Hello", html: expect.stringContaining("Welcome") });
});

test("Step Functions in NestJS: the app starts the wait, and the Lambda function ends it", async () => {
  const root = await generated("nestjs", ["--backend", "step-functions"]);
  const [machine, postgres] = [await started(startStepFunctions()), await started(startPostgres())];
  const smtp = await started(startSmtpServer());
  const database = { EMAIL_DATABASE_URL: await postgres.createDatabase() };
  const env = { ...smtp.env, ...SECRETS, ...machine.env, ...database, NODE_ENV: "production" };
  await run(root, "npm", ["run", "build"]);
  const invoke = await lambdaOf(root, env);
  const replies = [];
  machine.invoke = async (event) => replies.push(await invoke(event));
  await signUp(await startApp(root, env));
  await expect.poll(() => replies, SLOW).toEqual([null]);
  expect(subjects(smtp)).toEqual(["Hello", "Again, Ada"]);
  expect(await invoke({ source: "aws.events" })).toEqual({ processed: 0, started: 0, more: false });
  await expect(invoke({}, { EMAIL_DATABASE_URL: "" })).rejects.toThrow("no lasting disk");
});
