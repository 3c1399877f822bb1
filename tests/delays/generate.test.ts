import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { FIXTURES } from "../support/app.js";
import { cli, initialisedHost, read, snapshot, TYPESCRIPT_APP, tempDir } from "../support/cli.js";

const send = async (root, ...flags) => (await cli(root, ["send", "--no-install", "--json", ...flags])).json;
const declaring = (dependencies, more = {}) => ({
  "package.json": { ...TYPESCRIPT_APP["package.json"], dependencies, ...more },
});
const packageOf = (root) => JSON.parse(read(root, "package.json"));
const TICK = { path: "/api/automations/tick", schedule: "* * * * *" };

test.each([
  ["bullmq", declaring({ bullmq: "^6.0.0" }), { delay: "queue", backend: "bullmq", store: "sqlite" }],
  ["sqs-consumer", declaring({ "sqs-consumer": "^11.0.0" }), { delay: "queue", backend: "sqs" }],
  ["vercel.json", { "vercel.json": {} }, { delay: "serverless", backend: "vercel", store: "postgres" }],
])("an app with %s is offered the strategy that fits, and told why", async (sign, files, setup) => {
  const root = await initialisedHost(files);
  const [question] = (await send(root)).error.questions;
  expect(question).toMatchObject({ default: setup.delay, prompt: expect.stringContaining(sign) });
  expect(await send(root, "--yes")).toMatchObject(setup);
});

test("a backend of the wrong kind is refused", async () => {
  const { error } = await send(await initialisedHost(), "--delay", "queue", "--backend", "vercel");
  expect(error.hint).toContain("--backend bullmq or sqs");
});

describe("vercel.json", () => {
  test.each([
    ["no file", undefined, { crons: [TICK] }],
    ["other keys", '{\n\t"regions": ["fra1"]\n}\n', { regions: ["fra1"], crons: [TICK] }],
    ["an empty list", '{ "crons": [] }', { crons: [TICK] }],
    [
      "a cron job",
      '{"crons":[{"path":"/a","schedule":"0 0 * * *"}]}',
      { crons: [{ path: "/a", schedule: "0 0 * * *" }, TICK] },
    ],
    [
      "our entry, made daily",
      JSON.stringify({ crons: [{ ...TICK, schedule: "0 9 * * *" }] }),
      { crons: [{ ...TICK, schedule: "0 9 * * *" }] },
    ],
    [
      "trailing slashes",
      '{ "trailingSlash": true }',
      { trailingSlash: true, crons: [{ ...TICK, path: `${TICK.path}/` }] },
    ],
  ])("with %s", async (_, text, wanted) => {
    const root = await initialisedHost(text ? { "vercel.json": text } : {});
    const { instructions } = await send(root, "--backend", "vercel");
    expect(JSON.parse(read(root, "vercel.json"))).toEqual(wanted);
    expect(instructions.join()).toMatch(/Hobby.*a day late.*no lasting disk/s);
    expect((await send(root)).changes).toEqual([]);
  });

  test.each(["{ nope", '{ "crons": {} }', "[]"])("%s is refused, and nothing changes", async (text) => {
    const root = await initialisedHost({ "vercel.json": text });
    const before = snapshot(root);
    expect((await send(root, "--backend", "vercel")).error.code).toBe("invalid_json");
    expect(snapshot(root)).toEqual(before);
  });
});

test("serverless on a SQLite file is warned of", async () => {
  const { warnings } = await send(await initialisedHost(), "--backend", "vercel", "--store", "sqlite");
  expect(warnings.join()).toContain("Postgres or a remote libSQL address");
});

test("the SAM template grants three actions, none on every resource, and hides secrets", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  await cli(root, ["init", "--provider", "ses", "--yes", "--no-install"]);
  await send(root, "--backend", "step-functions");
  const text = read(root, "utils/email/delays/aws/template.yaml");
  const { Parameters, Resources } = parse(text, { logLevel: "silent" });
  const statements = [
    Resources.Function.Properties.Policies[1],
    Resources.StateMachine.Properties.Policies[0],
    Resources.StartPolicy.Properties.PolicyDocument,
  ].flatMap(({ Statement }) => Statement);
  expect(statements.map(({ Action }) => Action)).toEqual([
    "ses:SendEmail",
    "lambda:InvokeFunction",
    "states:StartExecution",
  ]);
  expect(text.match(/Action:/g)).toHaveLength(3);
  expect(statements.flatMap(({ Resource }) => Resource)).not.toContain("*");
  const names = [...Object.keys(Parameters), ...Object.keys(Resources)];
  for (const [, name] of text.matchAll(/!Ref (\w+)(?![\w:])/g)) expect(names).toContain(name);
  expect([Parameters.EmailDatabaseUrl.NoEcho, Parameters.UnsubscribeSecret.NoEcho]).toEqual([true, true]);
  expect(join(root, "utils/email/delays/aws", Resources.Function.Properties.CodeUri)).toBe(
    join(root, ".email/lambda"),
  );
});

test("a script of the user's own under our name stays", async () => {
  const root = await initialisedHost(declaring({}, { scripts: { "email:worker": "node mine.js" } }));
  expect((await send(root, "--backend", "bullmq")).instructions.join()).toContain("under another name");
  await send(root, "--delay", "cron");
  expect(packageOf(root).scripts).toEqual({ "email:worker": "node mine.js" });
});

test("the app's older BullMQ and pg stay, and ours go beside them with their types", async () => {
  const root = await initialisedHost(declaring({ bullmq: "5.34.0", pg: "8.11.5" }));
  await send(root, "--yes", "--store", "postgres");
  expect(packageOf(root)).toMatchObject({
    dependencies: { bullmq: "5.34.0", pg: "8.11.5", bullmq6: expect.stringMatching(/^npm:bullmq@/) },
    devDependencies: { "@types/pg8": expect.stringMatching(/^npm:@types\/pg@/) },
  });
  expect(read(root, "utils/email/vendor/store.ts")).toContain('from "pg8"');
});

test.each(["next", "react-router"])(
  "in %s, a tour of the strategies leaves no file of ours behind",
  async (name) => {
    const [direct, toured] = [tempDir(), tempDir()];
    for (const root of [direct, toured]) {
      cpSync(join(FIXTURES, name), root, { recursive: true });
      await cli(root, ["init", "--provider", "resend", "--from", "a@example.com", "--no-install"]);
    }
    const stops = [
      ["--delay", "inline"],
      ...["bullmq", "sqs", "step-functions"].map((to) => ["--backend", to]),
    ];
    for (const flags of stops) expect((await send(toured, ...flags)).ok).toBe(true);
    for (const root of [direct, toured]) await send(root, "--delay", "cron");
    // Packages and settings are never taken away.
    const ours = (root) => ({
      ...Object.fromEntries(Object.entries(snapshot(root)).filter(([, text]) => text !== "/")),
      "package.json": packageOf(root).scripts,
      ".env.example": "",
    });
    expect(ours(toured)).toEqual(ours(direct));
  },
);
