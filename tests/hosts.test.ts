import { describe, expect, test } from "vitest";
import { compile, installShared, run } from "./support/app.js";
import { cli, read, snapshot, tempDir, writeFiles } from "./support/cli.js";

const devDependencies = { typescript: "^5.9.0", tsx: "^4.20.0" };
const ESM = { type: "module", devDependencies };
const EMITTING = { strict: true, rootDir: "src", outDir: "dist" };

async function generate(root, provider = "resend") {
  for (const args of [
    ["init", "--provider", provider, "--from", "hi@acme.example"],
    ["send", "--delay", "cron"],
  ]) {
    expect((await cli(root, [...args, "--no-install"])).stderr).toBe("");
  }
}

const sendScript = (from, template = "welcome") =>
  `import { sendEmail } from "${from}";\nvoid sendEmail({ to: "ada@example.com", template: "${template}" });\n`;

/** The one mail that running this command puts in the outbox. */
async function mailFrom(root, file, args) {
  await run(root, file, args);
  const mails = Object.entries(snapshot(root)).filter(([path]) => path.endsWith(".eml"));
  expect(mails).toHaveLength(1);
  return mails[0][1];
}

describe.each([
  ["NodeNext", ESM, { module: "NodeNext", target: "ES2022" }, "./lib/email.js"],
  ["CommonJS", { devDependencies }, { module: "commonjs", target: "ES2016" }, "./lib/email"],
])("under %s", (_, packageJson, options, from) => {
  test("init twice with an edit between keeps the edit, compiles and sends", async () => {
    const root = tempDir({
      "package.json": packageJson,
      "tsconfig.json": { compilerOptions: { ...EMITTING, ...options } },
      "src/main.ts": sendScript(from),
    });
    await generate(root);
    const edits = {
      "src/emails/welcome.tsx": read(root, "src/emails/welcome.tsx").replace(
        /subject = .*/,
        'subject = "Edited";',
      ),
      "src/utils/email/render.ts": `${read(root, "src/utils/email/render.ts")}// mine\n`,
    };
    writeFiles(root, edits);
    await generate(root);
    for (const [path, text] of Object.entries(edits)) expect(read(root, path)).toBe(text);
    await installShared(root);
    expect(await compile(root)).toBe("");
    expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: Edited");
  });
});

test("a root tsconfig with only references: the one that builds src is changed, and its comments stay", async () => {
  const top =
    '{\n  "files": [],\n  "references": [{ "path": "./tsconfig.node.json" }, { "path": "./tsconfig.app.json" }]\n}\n';
  const options =
    '"module": "ESNext", "moduleResolution": "bundler", "target": "ES2022", "types": [], "noEmit": true';
  const root = tempDir({
    "package.json": ESM,
    "tsconfig.json": top,
    "tsconfig.app.json": `{\n  // app\n  "compilerOptions": {\n    ${options},\n    "strict": true, /* always */\n  },\n  "include": ["src"]\n}\n`,
    "tsconfig.node.json": `{ "compilerOptions": { ${options} }, "include": ["tool.config.ts"] }`,
    "tool.config.ts": "export default {};\n",
    "src/main.ts": sendScript("./lib/email.js"),
  });
  await generate(root);
  expect(read(root, "tsconfig.json")).toBe(top);
  expect(read(root, "tsconfig.app.json")).toMatch(/\/\/ app.*\/\* always \*\//s);
  await installShared(root);
  expect(await compile(root, "-b")).toBe("");
  expect(await mailFrom(root, "node_modules/.bin/tsx", ["src/main.ts"])).toContain("Subject: Welcome");
});

test("templates in an emails/ that the compiler doesn't build can be sent at once", async () => {
  const mine = [
    'import { Text } from "react-email";',
    'import { word } from "../src/word.js";',
    "export const subject = word;",
    "export default function Mine() { return <Text>Mine</Text>; }",
  ].join("\n");
  const root = tempDir({
    "package.json": ESM,
    "tsconfig.json": { compilerOptions: { ...EMITTING, module: "NodeNext" }, include: ["src"] },
    "emails/mine.tsx": mine,
    "src/word.ts": 'export const word = "From before";\n',
    "src/main.ts": sendScript("./lib/email.js", "mine"),
  });
  await generate(root);
  expect(read(root, "emails/mine.tsx")).toBe(mine);
  await installShared(root);
  expect(await compile(root)).toBe("");
  expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: From before");
});

test("a bare package.json gets a plain Node set-up that sends", async () => {
  const root = tempDir({ "package.json": {} });
  await generate(root);
  writeFiles(root, { "main.ts": sendScript("./lib/email") });
  await installShared(root);
  expect(await compile(root)).toBe("");
  expect(await mailFrom(root, "node_modules/.bin/tsx", ["main.ts"])).toContain("Subject: Welcome");
});

test.each([
  ["sendgrid", { react: "18.3.1", zod: "3.25.76", "@react-email/components": "^1.0.0" }],
  ["ses", { zod: "3.22.4" }],
])("%s compiles and runs with only its own SDK, beside %j", async (provider, dependencies) => {
  const root = tempDir({
    "package.json": { ...ESM, dependencies },
    "tsconfig.json": {
      compilerOptions: { ...EMITTING, module: "NodeNext", exactOptionalPropertyTypes: true },
    },
    "src/main.ts": `import "./lib/automations-route.js";\n${sendScript("./lib/email.js")}`,
  });
  await generate(root, provider);
  await installShared(root);
  expect(JSON.parse(read(root, "node_modules/zod/package.json")).version).toBe(dependencies.zod);
  expect(await compile(root)).toBe("");
  expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: Welcome");
});
