import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { detectHost } from "../core/host/detect/index.js";
import { STRATEGIES } from "../core/host/generate/delays/index.js";
import { planRuntime } from "../core/host/generate/runtime.js";
import { applyPlan } from "../core/host/plan/apply.js";
import { currentSetup } from "../core/host/setup.js";
import { packageRoot } from "../core/package-root.js";
import { PROVIDERS } from "../scaffolds/runtime/config/provider-names.js";
import { compile, fixture, run } from "./support/app.js";
import {
  actions,
  cli,
  edit,
  initialisedHost,
  read,
  snapshot,
  TYPESCRIPT_APP,
  tempDir,
  writeFiles,
} from "./support/cli.js";

const MAIL = "utils/email/vendor/mail.ts";
const INDEX = "utils/email/index.ts";
const RENDER = "utils/email/render-email.ts";

const command = async (root, line) => (await cli(root, [...line.split(" "), "--no-install", "--json"])).json;
const status = async (root) => (await cli(root, ["status", "--json"])).json;
const git = (cwd, ...args) =>
  execa(
    "git",
    ["-c", "user.name=A", "-c", "user.email=a@example.com", "-c", "commit.gpgsign=false", ...args],
    { cwd },
  );
const myEdit = (text) => text.replace("`The template ", "`My template ");
const withLimit = (text) =>
  text.replace("templates, adapter }", "templates, adapter, limits: { perSecond: 1 } }");
const linkPackages = (root) =>
  symlinkSync(join(packageRoot, "node_modules"), join(root, "node_modules"), "junction");

async function commit(root) {
  await git(root, "init");
  await git(root, "add", ".");
  await git(root, "commit", "-m", "Save");
}

async function sendingHost(flags = [], files = {}) {
  const root = await initialisedHost(files, flags);
  await command(root, "send --delay cron");
  return root;
}

/** Gives the vendored mail module a line that this release doesn't have. */
async function fromOlderRelease(root) {
  const host = detectHost(root);
  const { plan } = planRuntime(host, currentSetup(host));
  const files = plan.files.map((file) =>
    file.path === MAIL ? { ...file, content: `${file.content}// old\n` } : file,
  );
  await applyPlan(host, { ...plan, files, generator: { version: "0.0.1", fingerprint: "old" } });
}

describe("the pull request of an Express app", () => {
  async function newFiles(appFiles, ...lines) {
    const root = fixture("express");
    writeFiles(root, appFiles);
    await commit(root);
    for (const line of ["init --yes", ...lines]) expect((await command(root, line)).error).toBeUndefined();
    const { stdout } = await git(root, "ls-files", "--others", "--exclude-standard");
    const files = stdout.split("\n").filter((path) => !path.startsWith("src/emails/"));
    const marks = await git(root, "check-attr", "linguist-generated", ...files);
    return {
      root,
      files,
      own: files.filter((path) => !marks.stdout.includes(`${path}: linguist-generated: set`)),
    };
  }

  test("with a drip has at most 20 files, and 300 lines that aren't marked as generated", async () => {
    const { root, files, own } = await newFiles(
      { ".gitignore": "vendor/\n" },
      "automation add --preset onboarding",
      "send --delay inline",
    );
    expect(files).toContain("src/utils/email/vendor/engine.ts");
    expect(files.length).toBeLessThanOrEqual(20);
    expect(own.flatMap((path) => read(root, path).split("\n")).length).toBeLessThanOrEqual(300);
  });

  test("with --delay none has at most 10 files, no database and no route, and sends", async () => {
    const { root, files } = await newFiles({}, "send --delay none");
    expect(files.length).toBeLessThanOrEqual(10);
    expect((await git(root, "diff", "--name-only")).stdout).not.toContain("server.ts");
    expect(read(root, "package.json") + read(root, ".env.example")).not.toMatch(/libsql|DATABASE|CRON/);
    expect(read(root, "src/utils/email/vendor/mail.ts")).not.toContain("---- engine/");
    linkPackages(root);
    writeFiles(root, {
      "src/main.ts": `import { sendEmail } from "./lib/email.js";
const mail = { to: "ada@example.com", template: "welcome" } as const;
const keyed = { ...mail, idempotencyKey: "a" };
void sendEmail(mail).then(() => sendEmail(keyed)).catch((error) => console.log(error.code));
`,
    });
    expect(await compile(root)).toBe("");
    expect((await run(root, "node", ["dist/main.js"])).stdout).toBe("invalid_option");
    expect(Object.keys(snapshot(root)).filter((path) => path.endsWith(".eml"))).toHaveLength(1);
  });
});

test("--delay none stays until the app needs more, and then gives what a new host gets", async () => {
  const root = await initialisedHost();
  await command(root, "send --delay none");
  expect(await status(root)).toMatchObject({
    generated: { sendOnly: true, send: null },
    problems: [],
    next: null,
  });
  for (const line of ["send", "upgrade"]) expect((await command(root, line)).changes).toEqual([]);
  expect((await command(root, "send --delay none --store postgres")).error.code).toBe("usage");
  await command(root, "send --delay cron");
  expect(snapshot(root)).toEqual(snapshot(await sendingHost()));
  expect((await command(root, "send --delay none")).error.message).toContain("has the engine already");
});

test("every provider, store and strategy compiles as vendor modules, with their checks switched on", async () => {
  const top = tempDir({
    ...TYPESCRIPT_APP,
    "tsconfig.json": {
      extends: join(packageRoot, "tsconfig.json"),
      include: ["*/utils", "*/lib"],
      exclude: [],
    },
  });
  linkPackages(top);
  const init = await initialisedHost();
  const host = detectHost(init);
  for (const provider of PROVIDERS) {
    for (const [index, { name, delay }] of STRATEGIES.entries()) {
      const send = { framework: "node", store: index % 2 ? "postgres" : "sqlite", delay, backend: name };
      // A bundled app imports its config, where another reads it from disk.
      const framework = index % 3 ? "node" : "next";
      const { files } = planRuntime({ ...host, framework }, { ...currentSetup(host), provider, send }).plan;
      const checked = files
        .filter(({ path }) => path.endsWith(".ts"))
        .map(({ path, content }) => [path, content.replace("// @ts-nocheck\n", "")]);
      const registry =
        "export const templates = {};\nexport type EventName = string;\nexport type AutomationId = string;\n";
      writeFiles(join(top, `${provider}-${name}`), {
        ...Object.fromEntries(checked),
        "automations.config.json": {},
        "utils/email/registry.ts": registry,
      });
    }
  }
  // A "duplicate identifier" here means that two runtime files declare one name. Rename one of them.
  expect(await compile(top)).toBe("");
});

test.each(["typescript", "javascript"])(
  "Biome and Prettier leave the vendor files alone in %s",
  async (language) => {
    const root = tempDir({
      ...(language === "typescript" ? TYPESCRIPT_APP : { "package.json": {} }),
      ".prettierrc": { semi: false },
      "biome.json": {
        formatter: { indentStyle: "tab" },
        linter: { rules: { style: { noTernary: "error" } } },
      },
    });
    linkPackages(root);
    for (const line of ["init --yes", "send --delay cron"]) await command(root, line);
    const options = { preferLocal: true };
    await run(root, "biome", ["check", "--write", "--error-on-warnings", "utils/email/vendor"], options);
    await run(root, "prettier", ["--write", "utils"], options);
    const { edited } = (await status(root)).generated;
    expect(edited.length).toBeGreaterThan(0);
    expect(edited.filter((path) => path.includes("vendor"))).toEqual([]);
  },
);

test("eject gives what init --eject gives, and upgrade --vendor goes back", async () => {
  const root = await sendingHost();
  const vendored = snapshot(root);
  await command(root, "eject");
  expect(snapshot(root)).toEqual(snapshot(await sendingHost(["--eject"])));
  for (const line of ["eject", "upgrade", "init"]) expect((await command(root, line)).changes).toEqual([]);
  expect((await cli(root, ["status"])).stdout).toContain("upgrade --vendor");
  await command(root, "upgrade --vendor");
  expect(snapshot(root)).toEqual(vendored);
});

test("an option in the wiring outlasts an upgrade, eject and the way back", async () => {
  const root = await sendingHost();
  const wanted = `import { mine } from "../../mine.js";\n`;
  edit(root, INDEX, (text) => withLimit(text).replace("import ", `${wanted}$&`));
  await fromOlderRelease(root);
  for (const line of ["upgrade", "eject", "upgrade --vendor"]) {
    expect(Object.values(actions(await command(root, line))), line).not.toContain("conflict");
    expect(read(root, INDEX).split(wanted)).toHaveLength(2);
    expect(read(root, INDEX)).toContain("limits: { perSecond: 1 }");
    expect(read(root, INDEX).includes("vendor/")).toBe(line !== "eject");
  }
});

describe("an edited vendor file", () => {
  test("is a problem in status, stops an upgrade whole, and goes with --force", async () => {
    const root = await sendingHost();
    const today = snapshot(root);
    await fromOlderRelease(root);
    edit(root, MAIL, myEdit);
    const before = snapshot(root);
    expect((await status(root)).problems).toEqual([
      { message: expect.stringContaining(MAIL), hint: expect.stringContaining("eject") },
    ]);
    for (const line of ["upgrade", "send --delay inline", "init --provider ses"]) {
      expect((await command(root, line)).error, line).toMatchObject({ code: "conflict", files: [MAIL] });
    }
    expect(snapshot(root)).toEqual(before);
    await command(root, "upgrade --force");
    expect(snapshot(root)).toEqual(today);
  });

  test.each([
    ["this release", async () => {}],
    ["an older release, by its text in git", (root) => fromOlderRelease(root).then(() => commit(root))],
  ])("of %s is carried into the source by eject", async (_, prepare) => {
    const root = await sendingHost();
    await prepare(root);
    edit(root, MAIL, myEdit);
    expect((await command(root, "eject")).changes).toContainEqual({
      path: RENDER,
      action: "merge",
      carriedFrom: [MAIL],
    });
    expect(read(root, RENDER)).toContain("`My template ");
    expect(existsSync(join(root, "utils/email/vendor"))).toBe(false);
  });

  test("whose original is nowhere is left by eject, as a conflict", async () => {
    const root = await sendingHost();
    await fromOlderRelease(root);
    edit(root, MAIL, myEdit);
    expect(actions(await command(root, "eject"))[MAIL]).toBe("conflict");
    expect(read(root, MAIL)).toContain("`My template ");
  });

  test("that was only reformatted is replaced", async () => {
    const root = await sendingHost();
    const today = read(root, MAIL);
    await fromOlderRelease(root);
    await commit(root);
    writeFiles(root, { [MAIL]: await format(read(root, MAIL), { parser: "typescript", semi: false }) });
    await command(root, "upgrade");
    expect(read(root, MAIL)).toBe(today);
  });
});

test.each([
  ["an edited runtime file", (root) => edit(root, RENDER, myEdit), RENDER],
  [
    "an import of a file that would go",
    (root) => writeFiles(root, { "app.ts": 'import { messageOf } from "@/utils/email/errors";\n' }),
    "app.ts imports utils/email/errors.ts",
  ],
])("upgrade --vendor refuses %s, and changes nothing", async (_, prepare, named) => {
  const root = await sendingHost(["--eject"]);
  prepare(root);
  const before = snapshot(root);
  expect((await command(root, "upgrade --vendor")).error).toMatchObject({
    code: "conflict",
    message: expect.stringContaining(named),
  });
  expect(snapshot(root)).toEqual(before);
  await command(root, "upgrade --vendor --force");
  expect([existsSync(join(root, MAIL)), existsSync(join(root, RENDER))]).toEqual([true, false]);
});

test.each([
  ["upgrade --vendor", ["--eject"], RENDER],
  ["init --provider ses", [], MAIL],
])(
  "%s --force drops the edit in the way, and keeps the option that replaces it",
  async (line, flags, path) => {
    const root = await sendingHost(flags);
    edit(root, path, myEdit);
    edit(root, INDEX, withLimit);
    expect((await command(root, line)).error.files).toEqual([path]);
    expect((await command(root, `${line} --force`)).ok).toBe(true);
    expect(read(root, MAIL)).not.toContain("`My template ");
    expect(read(root, INDEX)).toContain("limits: { perSecond: 1 }");
  },
);

test("an edit that eject can't carry is shown again by each upgrade", async () => {
  const root = await sendingHost();
  edit(root, MAIL, (text) => text.replace("`The template ", '`${require("../../../mine.js")} '));
  for (const line of ["eject", "upgrade"]) {
    const conflicts = (await command(root, line)).changes.filter(({ action }) => action === "conflict");
    expect(conflicts).toMatchObject([
      { path: MAIL, edit: expect.stringContaining("mine.js"), moved: { to: RENDER } },
    ]);
  }
});

test.each(["vendor/", "**/vendor/**", "*.gz"])(
  "git has all that is generated, under the rule %s",
  async (rule) => {
    const root = await sendingHost([], { ".gitignore": `${rule}\n` });
    const attributes = "utils/email/.gitattributes";
    edit(root, attributes, (text) => `${text}index.ts -diff\n`);
    await git(root, "init");
    for (const line of ["upgrade", "eject"]) {
      expect(Object.values(actions(await command(root, line)))).not.toContain("conflict");
      expect((await git(root, "ls-files", "--others", "--ignored", "--exclude-standard")).stdout).toBe("");
    }
    expect(read(root, attributes)).toMatch(/binary.*index.ts -diff/s);
  },
);

test("check reports an automation that nothing runs, and an edited vendor file", async () => {
  const root = await initialisedHost();
  const codes = async () => (await cli(root, ["check", "--json"])).json.problems.map(({ code }) => code);
  await command(root, "send --delay none");
  const before = await codes();
  const automation = {
    id: "a",
    kind: "transactional",
    trigger: { type: "manual" },
    steps: [{ id: "b", type: "send", template: "welcome" }],
  };
  await cli(root, ["automation", "add", "--file", "-", "--no-install"], {
    input: JSON.stringify(automation),
  });
  edit(root, MAIL, myEdit);
  expect((await codes()).filter((code) => !before.includes(code)).sort()).toEqual([
    "edited-vendor",
    "no-engine",
  ]);
  expect((await status(root)).next).toEqual({ action: "send", why: "No code runs the automations." });
});
