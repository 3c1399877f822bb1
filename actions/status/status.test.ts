import { expect, test } from "vitest";
import { cli, initialisedHost, read, tempDir, writeFiles } from "../../tests/support/cli.js";

const status = async (root) => (await cli(root, ["status", "--json"])).json;

test("it follows a host from nothing to done", async () => {
  expect(await status(tempDir({ "package.json": { dependencies: { express: "5" } } }))).toMatchObject({
    framework: "express",
    packageManager: "npm",
    provider: null,
    next: { action: "init" },
  });
  const root = await initialisedHost();
  const automation = {
    id: "a",
    trigger: { type: "manual" },
    steps: [{ id: "s", type: "send", template: "later" }],
  };
  await cli(root, ["automation", "add", "--file", "-", "--yes", "--no-install"], {
    input: JSON.stringify(automation),
  });
  expect(await status(root)).toMatchObject({
    provider: "nodemailer",
    automations: [{ id: "a", steps: 1 }],
    placeholders: ["later"],
    next: { action: "send" },
  });
  await cli(root, ["send", "--yes", "--no-install"]);
  writeFiles(root, { "lib/email.ts": `${read(root, "lib/email.ts")}// mine\n` });
  expect(await status(root)).toMatchObject({
    generated: { runtime: true, send: { delay: "inline", store: "sqlite" }, edited: ["lib/email.ts"] },
    next: null,
  });
});

test("it names the settings that are set, and never their values", async () => {
  const root = await initialisedHost({ ".env.local": "SMTP_PASS=hunter2-secret\n" });
  const { stdout, json } = await cli(root, ["status", "--json"]);
  expect(json.settings.set).toEqual(["SMTP_PASS"]);
  expect(stdout + (await cli(root, ["status"])).stdout).not.toContain("hunter2");
});

test("a broken config is a problem that it reports, with the rest", async () => {
  const root = await initialisedHost();
  writeFiles(root, { "automations.config.json": '{ "provider": }' });
  const { problems, templates } = await status(root);
  expect(problems[0].message).toContain("line 1, column 15");
  expect(templates).toHaveLength(2);
});

test("an alias that tsc will leave for Node is named, with its fix, unless the build rewrites it", async () => {
  const compilerOptions = { module: "NodeNext", outDir: "dist", paths: { "@/*": ["./*"] } };
  const root = await initialisedHost({
    "tsconfig.json": { compilerOptions },
    "components/Footer.tsx": "export const Footer = () => <p />;\n",
    "emails/_parts.tsx": 'export { Footer } from "@/components/Footer";\n',
    "emails/mine.tsx": 'import { Footer } from "./_parts.js";\nexport default () => <Footer />;\n',
  });
  expect((await status(root)).problems).toEqual([
    {
      message: expect.stringContaining('emails/_parts.tsx imports "@/components/Footer"'),
      hint: expect.stringContaining('"../components/Footer.js"'),
    },
  ]);
  expect((await cli(root, ["send", "--yes", "--no-install"])).stdout).toContain("Node won't find it");
  writeFiles(root, { "package.json": { devDependencies: { "tsc-alias": "1" } } });
  expect((await status(root)).problems).toEqual([]);
});

test("it says when all mail goes to the outbox", async () => {
  const root = await initialisedHost();
  expect((await status(root)).outbox).toBe(false);
  writeFiles(root, { ".env": "EMAIL_OUTBOX=1\n" });
  expect((await status(root)).outbox).toBe(true);
});

test("it names what the queue and the store need", async () => {
  const root = await initialisedHost();
  await cli(root, ["send", "--backend", "bullmq", "--store", "postgres", "--no-install"]);
  expect((await status(root)).settings.unset).toEqual(
    expect.arrayContaining(["EMAIL_DATABASE_URL", "REDIS_URL"]),
  );
});
