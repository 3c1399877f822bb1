import { chmodSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PROVIDERS } from "../../scaffolds/runtime/config/provider-names.js";
import {
  cli,
  initialisedHost,
  read,
  snapshot,
  TYPESCRIPT_APP,
  tempDir,
  writeFiles,
} from "../../tests/support/cli.js";
import { fromWords } from "./questions.js";

const ANSWERS = ["init", "--provider", "resend", "--from", "hello@acme.test", "--json"];
const init = (root, ...flags) => cli(root, [...ANSWERS, "--no-install", ...flags]);
const MAIL = "utils/email/vendor/mail.ts";
const providersIn = (root) =>
  read(root, MAIL)
    .match(/(?<=---- providers\/)\w+(?=\.ts)/g)
    .filter((name) => PROVIDERS.includes(name));
const dependencies = (root) => JSON.parse(read(root, "package.json")).dependencies;

test("writes the config, the starters and the runtime, with one provider", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  await init(root);
  const files = Object.keys(snapshot(root));
  expect(files).toEqual(
    expect.arrayContaining([
      "automations.config.json",
      ...["BaseLayout", "welcome", "follow-up"].map((name) => `emails/${name}.tsx`),
      ...["adapter", "render", "index", "registry", "vendor/mail"].map((name) => `utils/email/${name}.ts`),
    ]),
  );
  expect(files.filter((file) => file.includes("vendor/"))).toHaveLength(1);
  expect(providersIn(root)).toEqual(["resend"]);
  expect(
    Object.keys(dependencies(root)).filter((name) => /resend|sendgrid|nodemailer|aws/.test(name)),
  ).toEqual(["resend"]);
  expect(read(root, "emails/BaseLayout.tsx")).toContain('name: "Acme"');
  expect(read(root, ".gitignore")).toMatch(/^\.email\/$/m);
});

test("a second run changes nothing, and a dry run never does", async () => {
  const root = tempDir(TYPESCRIPT_APP);
  const empty = snapshot(root);
  const planned = await init(root, "--dry-run");
  expect(snapshot(root)).toEqual(empty);
  expect((await init(root)).json.changes).toEqual(planned.json.changes);
  const done = snapshot(root);
  expect((await init(root)).json.changes).toEqual([]);
  expect(snapshot(root)).toEqual(done);
});

test("another provider replaces the first, and keeps the sender and the automations", async () => {
  const root = await initialisedHost();
  await cli(root, ["automation", "add", "--preset", "onboarding", "--yes", "--no-install"]);
  await cli(root, ["send", "--yes", "--no-install"]);
  const before = JSON.parse(read(root, "automations.config.json"));
  expect((await cli(root, ["init", "--provider", "ses", "--no-install"])).code).toBe(0);
  expect(JSON.parse(read(root, "automations.config.json"))).toEqual({
    ...before,
    provider: { ...before.provider, adapter: "ses" },
  });
  expect(providersIn(root)).toEqual(["ses"]);
});

test("--from mends a bad sender in the config", async () => {
  const config = { provider: { adapter: "ses", from: "nobody" } };
  const root = tempDir({ ...TYPESCRIPT_APP, "automations.config.json": config });
  expect((await cli(root, ["init", "--no-install", "--json"])).json.error.code).toBe("invalid_config");
  expect((await cli(root, ["init", "--from", "a@acme.test", "--no-install", "--json"])).json.provider).toBe(
    "ses",
  );
});

test("a deleted starter stays deleted", async () => {
  const root = await initialisedHost();
  rmSync(join(root, "emails/follow-up.tsx"));
  await init(root);
  expect(existsSync(join(root, "emails/follow-up.tsx"))).toBe(false);
  expect(read(root, "utils/email/registry.ts")).not.toContain("follow-up");
});

test("files that the host has gain lines, and lose none", async () => {
  const env = "# mine\r\nRESEND_API_KEY=re_mine\r\nOTHER=1";
  const root = tempDir({ ...TYPESCRIPT_APP, ".env.example": env, ".gitignore": "dist" });
  await init(root);
  expect(read(root, ".env.example")).toBe(env);
  expect(read(root, ".gitignore")).toMatch(/^dist\n/);
  await init(root, "--provider", "sendgrid");
  expect(read(root, ".env.example")).toMatch(
    /^# mine\r\nRESEND_API_KEY=re_mine\r\nOTHER=1\r\n.*SENDGRID_API_KEY=\r\n$/s,
  );
});

test("a config saved by Windows is written back in its own style", async () => {
  const lines = [
    "\uFEFF{",
    '\t"note": "mine",',
    '\t"provider": { "adapter": "ses", "from": "hello@acme.test" }',
    "}",
    "",
  ];
  const root = tempDir({ ...TYPESCRIPT_APP, "automations.config.json": lines.join("\r\n") });
  await init(root);
  expect(read(root, "automations.config.json")).toBe(lines.join("\r\n").replace("ses", "resend"));
});

test("an app's name stays text in the layout", async () => {
  const name = 'a"b`${c}\\';
  const root = tempDir({ ...TYPESCRIPT_APP, "package.json": { name } });
  await init(root);
  expect((await cli(root, ["render", "welcome", "--json"])).json.text).toContain('A"b`${c}\\');
});

describe("hosts", () => {
  test("a workspace's root names its apps, and gets nothing", async () => {
    const root = tempDir({
      "package.json": { private: true },
      "pnpm-workspace.yaml": "packages:\n  - 'apps/*'\n  - packages/*\n",
      "apps/web/package.json": { dependencies: { next: "16" } },
      "packages/ui/package.json": {},
    });
    const before = snapshot(root);
    const { code, json } = await init(root);
    expect([code, json.error.code, json.error.candidates]).toEqual([1, "workspace_root", ["apps/web"]]);
    expect(snapshot(root)).toEqual(before);
  });

  test.each([
    ["pnpm-lock.yaml", "pnpm"],
    ["yarn.lock", "yarn"],
    ["bun.lock", "bun"],
    ["package-lock.json", "npm"],
  ])("%s two levels up means %s", async (lockfile, manager) => {
    const root = tempDir({ "package.json": {}, [lockfile]: "", "apps/web/package.json": {} });
    expect((await init(join(root, "apps/web"))).json.packageManager).toBe(manager);
  });

  test("Next.js with src/app gets its routes there, and no root app/", async () => {
    const root = tempDir({
      ...TYPESCRIPT_APP,
      "package.json": { dependencies: { next: "16" } },
      "src/app/page.tsx": "",
    });
    await init(root);
    await cli(root, ["send", "--delay", "cron", "--no-install"]);
    expect(existsSync(join(root, "src/app/api/automations/route.ts"))).toBe(true);
    expect(existsSync(join(root, "app"))).toBe(false);
  });

  test.each([
    ["ses", "@aws-sdk/client-sesv2", "3.400.0", "aws-sesv2-3"],
    ["sendgrid", "@sendgrid/mail", "^7.7.0", "sendgrid8"],
    ["nodemailer", "nodemailer", "10.4.0", "nodemailer10"],
    ["resend", "resend", "6.10.0", "resend6"],
  ])("an old SDK for %s stays, and gets ours beside it", async (provider, name, old, alias) => {
    const root = tempDir({ ...TYPESCRIPT_APP, "package.json": { dependencies: { [name]: old } } });
    await cli(root, ["init", "--provider", provider, "--yes", "--no-install"]);
    expect(dependencies(root)).toMatchObject({
      [name]: old,
      [alias]: expect.stringContaining(`npm:${name}@`),
    });
    expect(read(root, MAIL)).toContain(`"${alias}"`);
  });

  test("a Resend SDK whose peer is the old renderer gets that, and ours beside it", async () => {
    const root = tempDir({ ...TYPESCRIPT_APP, "package.json": { dependencies: { resend: "6.0.1" } } });
    await cli(root, ["init", "--provider", "resend", "--yes", "--no-install"]);
    expect(dependencies(root)).toMatchObject({
      "@react-email/render": "^1.1.0",
      "react-email-render2": expect.stringMatching(/^npm:@react-email\/render@\^2/),
    });
  });

  test("the host's React and zod stay, and an old zod gets ours beside it", async () => {
    const own = { react: "18.2.0", zod: "^3.22.0", "@react-email/components": "^0.5.0" };
    const root = tempDir({ ...TYPESCRIPT_APP, "package.json": { dependencies: own } });
    await init(root);
    expect(dependencies(root)).toMatchObject({
      ...own,
      "react-dom": "18.2.0",
      zod4: expect.stringMatching(/^npm:zod@/),
    });
    expect(dependencies(root)).not.toHaveProperty("react-email");
    expect(read(root, MAIL)).toContain('from "zod4/v4"');
    expect(read(root, "emails/welcome.tsx")).toContain('from "@react-email/components"');
  });

  test("a BaseLayout of the app's own stays, and the starters use ours beside it", async () => {
    const own = "export default function BaseLayout() {\n  return null;\n}\n";
    const root = tempDir({ ...TYPESCRIPT_APP, "emails/BaseLayout.tsx": own });
    const { json } = await cli(root, [...ANSWERS, "--no-install"]);
    expect(json.warnings.join()).toContain("EmailLayout.tsx");
    expect(read(root, "emails/BaseLayout.tsx")).toBe(own);
    expect(read(root, "emails/welcome.tsx")).toContain('from "./EmailLayout.js"');
  });

  test("an emails/ that exists is kept, and is in the registry at once", async () => {
    const mine =
      "export default function Mine({ url }: { url: string }) { return <a href={url}>Mine</a>; }\n";
    const root = tempDir({ ...TYPESCRIPT_APP, "emails/welcome.tsx": mine });
    await init(root, "--force");
    expect(read(root, "emails/welcome.tsx")).toBe(mine);
    expect(read(root, "utils/email/registry.ts")).toContain('required: ["url"]');
  });
});

describe("bad input leaves the host as it was", () => {
  async function refused(root, run) {
    const before = snapshot(root);
    const { code, json } = await run();
    expect(code).toBe(1);
    expect(snapshot(root)).toEqual(before);
    return json.error;
  }

  test("no package.json", async () => {
    const root = tempDir();
    expect(await refused(root, () => init(root))).toMatchObject({ code: "no_package_json" });
  });

  test.each(["package.json", "tsconfig.json", "automations.config.json"])("broken %s", async (file) => {
    const root = tempDir({ ...TYPESCRIPT_APP, [file]: '{\n  "a": 1\n  "b": 2\n}' });
    expect((await refused(root, () => init(root))).message).toMatch(new RegExp(`${file}.*line 3, column 3`));
  });

  test("a read-only folder", async () => {
    const root = tempDir({ ...TYPESCRIPT_APP, "utils/mine.ts": "" });
    chmodSync(join(root, "utils"), 0o555);
    expect(await refused(root, () => init(root))).toMatchObject({ code: "read_only" });
    chmodSync(join(root, "utils"), 0o755);
  });

  test("a file where a folder is needed", async () => {
    const root = tempDir({ ...TYPESCRIPT_APP, utils: "a file" });
    expect(await refused(root, () => init(root))).toMatchObject({ code: "write_failed" });
  });

  test("a failed install", async () => {
    const own = { dependencies: { mine: "file:./missing.tgz" } };
    const root = tempDir({ ...TYPESCRIPT_APP, "package.json": own, ".npmrc": "offline=true\n" });
    const error = await refused(root, () => cli(root, ANSWERS));
    expect(error).toMatchObject({ code: "install_failed", message: expect.stringContaining("npm error") });
  });

  test("an edit to a line that has to change; --force replaces it", async () => {
    const root = await initialisedHost({}, ["--eject"]);
    writeFiles(root, {
      "utils/email/index.ts": read(root, "utils/email/index.ts").replace(/nodemailer.js";/, "$& // mine"),
    });
    expect(await refused(root, () => init(root))).toMatchObject({
      code: "conflict",
      files: ["utils/email/index.ts"],
    });
    await init(root, "--force");
    expect(read(root, "utils/email/index.ts")).not.toContain("// mine");
  });
});

test.each([
  ["switch from Resend to SES", { provider: "ses" }],
  ["use sendgrid instead of resend", { provider: "sendgrid" }],
  [
    "add email over SMTP, sent from hi@resend.example.",
    { provider: "nodemailer", from: "hi@resend.example" },
  ],
  ["add email", {}],
])("%s answers %j", (words, answers) => {
  expect(fromWords(words)).toEqual(answers);
});

test.each([
  ["^4.7.4", undefined, "old_typescript"],
  ["^5.1.3", "5.1.6", "old_typescript"],
  ["^5.1.3", undefined, undefined],
])("TypeScript %s, installed as %s, gives %s", async (typescript, version, code) => {
  const root = tempDir({
    ...TYPESCRIPT_APP,
    "package.json": { devDependencies: { typescript } },
    ...(version && { "node_modules/typescript/package.json": { version } }),
  });
  const { json } = await cli(root, ["init", "--yes", "--no-install", "--json"]);
  expect(json.error?.code).toBe(code);
});
