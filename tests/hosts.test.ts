import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { compile, freePort, run, SHELL_ENV } from "./support/app.js";
import { reach } from "./support/aws-queues.js";
import { cli, read, snapshot, tempDir, writeFiles } from "./support/cli.js";
import { sharedApp, sharedInstall } from "./support/shared-install.js";

const devDependencies = { typescript: "^5.9.0", tsx: "^4.20.0" };
const ESM = { type: "module", devDependencies };
const EMITTING = { strict: true, rootDir: "src", outDir: "dist" };

const appWith = (files) => sharedApp({ files });

/** With `env`, the packages are really installed. */
async function generate(root, provider = "resend", env = undefined) {
  for (const args of [
    ["init", "--provider", provider, "--from", "hi@acme.example"],
    ["send", "--delay", "cron"],
  ]) {
    const { code, stderr } = await cli(root, env ? args : [...args, "--no-install"], { env });
    expect(code, stderr).toBe(0);
  }
}

const sendScript = (from, template = "welcome") =>
  `import { sendEmail } from "${from}";\nvoid sendEmail({ to: "ada@example.com", template: "${template}" });\n`;

/** The one mail that running this command puts in the outbox. */
async function mailFrom(root, file, args, env = {}) {
  await run(root, file, args, { preferLocal: true, env });
  const mails = Object.entries(snapshot(root)).filter(([path]) => path.endsWith(".eml"));
  expect(mails).toHaveLength(1);
  return mails[0][1];
}

describe.each([
  ["NodeNext", ESM, { module: "NodeNext", target: "ES2022" }, "./lib/email.js"],
  ["CommonJS", { devDependencies }, { module: "commonjs", target: "ES2016" }, "./lib/email"],
])("under %s", (_, packageJson, options, from) => {
  test("init twice with an edit between keeps the edit, compiles and sends", async () => {
    const root = await appWith({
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
    expect(await compile(root)).toBe("");
    expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: Edited");
  });
});

test("a root tsconfig with only references: the one that builds src is changed, and its comments stay", async () => {
  const top =
    '{\n  "files": [],\n  "references": [{ "path": "./tsconfig.node.json" }, { "path": "./tsconfig.app.json" }]\n}\n';
  const options =
    '"module": "ESNext", "moduleResolution": "bundler", "target": "ES2022", "types": [], "noEmit": true';
  const root = await appWith({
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
  expect(await compile(root, "-b")).toBe("");
  expect(await mailFrom(root, "tsx", ["src/main.ts"])).toContain("Subject: Welcome");
});

test("templates in an emails/ that the compiler doesn't build can be sent at once", async () => {
  const mine = [
    'import { Text } from "react-email";',
    'import { word } from "../src/word.js";',
    "export const subject = word;",
    "export default function Mine() { return <Text>Mine</Text>; }",
  ].join("\n");
  const root = await appWith({
    "package.json": ESM,
    "tsconfig.json": { compilerOptions: { ...EMITTING, module: "NodeNext" }, include: ["src"] },
    "emails/mine.tsx": mine,
    "src/word.ts": 'export const word = "From before";\n',
    "src/main.ts": sendScript("./lib/email.js", "mine"),
  });
  await generate(root);
  expect(read(root, "emails/mine.tsx")).toBe(mine);
  expect(await compile(root)).toBe("");
  expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: From before");
});

test("a bare package.json gets CommonJS that plain Node runs, with an alias from jsconfig.json and no pragma", async () => {
  const root = await appWith({
    "package.json": {},
    "jsconfig.json": { compilerOptions: { paths: { "@/*": ["./*"] } } },
    "components/Footer.js": "export const Footer = () => <p>From the footer</p>;\n",
    "emails/mine.jsx":
      'import { Footer } from "@/components/Footer";\nexport const subject = "Mine";\nexport default () => <Footer />;\n',
    "main.js": 'require("./lib/email").sendEmail({ to: "ada@example.com", template: "mine" });\n',
  });
  await generate(root);
  expect(Object.keys(snapshot(root)).filter((path) => /\.tsx?$|tsconfig/.test(path))).toEqual([]);
  expect(await mailFrom(root, "node", ["main.js"])).toContain("From the footer");
});

describe("with a real install, which holds only what the app declares", () => {
  const toolsOnPath = async () => ({
    ...SHELL_ENV,
    CI: "true",
    PATH: join(await sharedInstall(), "node_modules/.bin") + delimiter + process.env.PATH,
  });

  test("pnpm, in a workspace: SendGrid compiles and runs beside React 18", async () => {
    const dependencies = { react: "18.3.1", zod: "3.25.76", "@react-email/components": "^1.0.0" };
    const top = tempDir({
      "package.json": { private: true },
      "pnpm-workspace.yaml": "packages:\n  - apps/*\n",
      "pnpm-lock.yaml": "lockfileVersion: '9.0'\n",
      "apps/web/package.json": {
        name: "web",
        type: "module",
        dependencies,
        devDependencies: { typescript: "^5.9.0" },
      },
      "apps/web/tsconfig.json": {
        compilerOptions: { ...EMITTING, module: "NodeNext", exactOptionalPropertyTypes: true },
      },
      "apps/web/src/main.ts": `import "./lib/automations-route.js";\n${sendScript("./lib/email.js")}`,
    });
    const root = join(top, "apps/web");
    await generate(root, "sendgrid", await toolsOnPath());
    expect(read(top, "pnpm-lock.yaml")).toContain("@sendgrid/mail");
    expect(existsSync(join(root, "package-lock.json"))).toBe(false);
    expect(JSON.parse(read(root, "node_modules/zod/package.json")).version).toBe(dependencies.zod);
    expect(await compile(root)).toBe("");
    expect(await mailFrom(root, "node", ["dist/main.js"])).toContain("Subject: Welcome");
  });

  test("yarn: SES runs as JavaScript beside an old zod", async () => {
    const root = tempDir({
      "package.json": { type: "module", dependencies: { zod: "3.22.4" } },
      "yarn.lock": "",
      "main.js": `import "./lib/automations-route.js";\n${sendScript("./lib/email.js")}`,
    });
    await generate(root, "ses", await toolsOnPath());
    expect(read(root, "yarn.lock")).toContain("@aws-sdk/client-sesv2");
    expect(JSON.parse(read(root, "node_modules/zod/package.json")).version).toBe("3.22.4");
    const env = { ...reach(`http://127.0.0.1:${await freePort()}`).env, EMAIL_OUTBOX: "1" };
    expect(await mailFrom(root, "node", ["main.js"], env)).toContain("Subject: Welcome");
  });
});
