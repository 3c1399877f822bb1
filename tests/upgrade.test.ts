import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { detectHost } from "../core/host/detect/index.js";
import { planRuntime } from "../core/host/generate/runtime.js";
import { applyPlan } from "../core/host/plan/apply.js";
import { currentSetup } from "../core/host/setup.js";
import { actions, cli, edit, initialisedHost, read, snapshot, tempDir, writeFiles } from "./support/cli.js";

const RENDER = "utils/email/render-email.ts";
const ADAPTER = "utils/email/create-adapter.ts";
const GONE = "utils/email/gone.ts";
const ARCHIVE = "utils/email/originals.json.gz";
const [NEW, OLD] = ['"<!--$!-->"', '"an old value"'];

const upgrade = async (root, ...flags) =>
  (await cli(root, ["upgrade", "--no-install", "--json", ...flags])).json;
const waiting = async (root) => (await cli(root, ["status", "--json"])).json.generated.upgradeWaiting;
const myEdit = (text) => text.replace("The template ", "My template ");

/** A host as an earlier release left it: one line differs in each of three files, and there is one file more. */
async function olderHost(files) {
  const root = await initialisedHost(files, ["--eject"]);
  await cli(root, ["send", "--delay", "cron", "--no-install"]);
  const today = snapshot(root);
  const host = detectHost(root);
  const { plan } = planRuntime(host, currentSetup(host));
  const older = {
    [RENDER]: (text) => text.replace(NEW, OLD),
    [ADAPTER]: (text) => `${text}// old\n`,
    "lib/automations.ts": (text) => `${text}// old\n`,
  };
  await applyPlan(host, {
    ...plan,
    generator: { version: "0.0.1", fingerprint: "old" },
    files: [
      ...plan.files.map((file) => ({ ...file, content: older[file.path]?.(file.content) ?? file.content })),
      { path: GONE, content: 'export const gone = "gone";\n', policy: "generated" },
    ],
  });
  return { root, today };
}

test("with no edits, it gives what a new host gets, and status says so before and after", async () => {
  const { root, today } = await olderHost();
  expect((await cli(root, ["status"])).stdout).toMatch(/Upgrade +waiting/);
  await upgrade(root);
  expect(snapshot(root)).toEqual(today);
  expect(await waiting(root)).toBe(false);
  expect((await upgrade(root)).changes).toEqual([]);
});

test("on a shallow clone with CR LF line ends, edits merge and the hooks stay", async () => {
  const { root: first } = await olderHost({ ".gitattributes": "* text eol=crlf\n" });
  edit(first, RENDER, myEdit);
  edit(first, "lib/automations.ts", (text) => text.replace("// old", "// my hooks"));
  const root = tempDir();
  const git = (...args) =>
    execa("git", ["-c", "user.name=A", "-c", "user.email=a@example.com", ...args], { cwd: first });
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "-m", "Add email");
  expect((await git("show", "--numstat", "--", ARCHIVE)).stdout).toContain(`-\t-\t${ARCHIVE}`);
  await git("clone", "--depth", "1", pathToFileURL(first).href, root);

  const hooks = read(root, "lib/automations.ts");
  expect(actions(await upgrade(root))).toMatchObject({
    [RENDER]: "merge",
    [ADAPTER]: "update",
    [GONE]: "delete",
  });
  expect(read(root, RENDER)).toBe(read(first, RENDER).replace(OLD, NEW).replaceAll("\n", "\r\n"));
  expect(read(root, "lib/automations.ts")).toBe(hooks);
  expect(new Set(Object.values(actions(await upgrade(root))))).toEqual(new Set(["keep"]));
});

test("a formatter and an import sorter cause no conflict, and their style stays", async () => {
  const { root, today } = await olderHost();
  const style = { parser: "typescript", singleQuote: true, semi: false, useTabs: true };
  const reverseImports = (text) =>
    text.replace(/^(import .*\n)+/, (block) =>
      block
        .split(/(?<=\n)/)
        .reverse()
        .join(""),
    );
  edit(root, RENDER, myEdit);
  for (const path of [RENDER, GONE])
    writeFiles(root, { [path]: await format(reverseImports(read(root, path)), style) });
  expect(actions(await upgrade(root))).toMatchObject({ [RENDER]: "merge", [GONE]: "delete" });
  expect(read(root, RENDER)).toContain("const FAILED_BOUNDARY = '<!--$!-->'\n");
  const words = (text) => text.match(/\w+/g).sort();
  expect(words(read(root, RENDER))).toEqual(words(myEdit(today[RENDER])));
  expect(read(root, RENDER)).toBe(await format(read(root, RENDER), style));
});

describe("a change that meets an edit", () => {
  async function conflicted() {
    const { root, today } = await olderHost();
    edit(root, RENDER, (text) => text.replace(OLD, '"mine"'));
    return { root, today, mine: read(root, RENDER) };
  }

  test("is shown, the file is left, the rest goes ahead, and --resolved ends it", async () => {
    const { root, today, mine } = await conflicted();
    const { stdout, code } = await cli(root, ["upgrade", "--no-install"]);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /! utils\/email\/render-email\.ts.*-const FAILED_BOUNDARY = "an old value";\s+\+const FAILED/s,
    );
    expect([read(root, RENDER), read(root, ADAPTER)]).toEqual([mine, today[ADAPTER]]);
    expect([existsSync(join(root, GONE)), await waiting(root)]).toEqual([true, true]);
    expect(actions(await upgrade(root))).toEqual({ [RENDER]: "conflict" });

    expect((await upgrade(root, "--resolved", "utils/email/rendr-email.ts")).error.hint).toContain(RENDER);
    await upgrade(root, "--resolved", `./${RENDER}`);
    expect([read(root, RENDER), existsSync(join(root, GONE)), await waiting(root)]).toEqual([
      mine,
      false,
      false,
    ]);
    expect(actions(await upgrade(root))).toEqual({ [RENDER]: "keep" });
  });

  test("--dry-run writes nothing, and --force takes ours", async () => {
    const { root, today } = await conflicted();
    const before = snapshot(root);
    expect(actions(await upgrade(root, "--dry-run"))[RENDER]).toBe("conflict");
    expect(snapshot(root)).toEqual(before);
    await upgrade(root, "--force");
    expect(snapshot(root)).toEqual(today);
  });
});

test.each([
  ["missing", (root) => rmSync(join(root, ARCHIVE))],
  ["damaged", (root) => writeFiles(root, { [ARCHIVE]: "<<<<<<< HEAD" })],
])("with the archive %s, an edit is never lost", async (_, spoil) => {
  const { root } = await olderHost();
  edit(root, RENDER, myEdit);
  spoil(root);
  const mine = read(root, RENDER);
  expect(actions(await upgrade(root))).toMatchObject({ [RENDER]: "conflict", [ADAPTER]: "update" });
  expect(read(root, RENDER)).toBe(mine);
});

test("an older copy of the tool doesn't take a teammate's upgrade back", async () => {
  const root = await initialisedHost();
  const manifest = JSON.parse(read(root, "email-automater.json"));
  writeFiles(root, {
    "email-automater.json": { ...manifest, generator: { version: "99.0.0", fingerprint: "x" } },
  });
  expect((await upgrade(root)).error.code).toBe("newer_code");
  expect(await waiting(root)).toBe(false);
});

test("the registry follows a move that changes only a mark in a template's name", async () => {
  const root = await initialisedHost();
  const source = read(root, "emails/welcome.tsx");
  writeFiles(root, { "emails/auth-reset.tsx": source });
  await upgrade(root);
  rmSync(join(root, "emails/auth-reset.tsx"));
  writeFiles(root, { "emails/auth/reset.tsx": source });
  await upgrade(root);
  expect(read(root, "utils/email/registry.ts")).toContain("emails/auth/reset");
});

test("status names a generated file that was emptied", async () => {
  const root = await initialisedHost({}, ["--eject"]);
  writeFiles(root, { [RENDER]: "" });
  expect((await cli(root, ["status", "--json"])).json.generated.edited).toEqual([RENDER]);
});

test("an edit to a strategy that the host no longer has is kept, and said to do nothing", async () => {
  const { root } = await olderHost();
  const path = "utils/email/delays/cron.ts";
  edit(root, path, (text) => `${text}// mine\n`);
  await cli(root, ["send", "--delay", "inline", "--no-install"]);
  expect((await upgrade(root)).changes).toContainEqual({ path, action: "keep", unused: true });
  expect((await cli(root, ["upgrade", "--no-install"])).stdout).toContain(`${path} is no longer used`);
  expect(read(root, path)).toContain("mine");
});

describe("an edit to a file that has moved", () => {
  const MOVED = "utils/email/old-name.ts";

  /** A host whose release had today's renderer under another name, and no file under today's. */
  async function hostBeforeTheMove() {
    const { root, today } = await olderHost();
    const host = detectHost(root);
    const { plan } = planRuntime(host, currentSetup(host));
    const files = plan.files.map((file) => (file.path === RENDER ? { ...file, path: MOVED } : file));
    await applyPlan(host, { ...plan, files });
    return { root, today };
  }

  test("is carried over, and the old file goes", async () => {
    const { root, today } = await hostBeforeTheMove();
    edit(root, MOVED, myEdit);
    const { changes } = await upgrade(root);
    expect(changes).toContainEqual({ path: RENDER, action: "merge", carriedFrom: [MOVED] });
    expect(snapshot(root)).toEqual({ ...today, [RENDER]: myEdit(today[RENDER]) });
    expect(actions(await upgrade(root))).toEqual({ [RENDER]: "keep" });
  });

  test("is carried once, also when another file's conflict keeps the old file for a while", async () => {
    const { root, today } = await hostBeforeTheMove();
    const withNote = (text) => text.replace("export function missingProps", "// A note of ours.\n$&");
    edit(root, MOVED, withNote);
    const other = "utils/email/other.ts";
    const host = detectHost(root);
    await applyPlan(host, {
      files: [{ path: other, content: "export const a = 1;\n", policy: "generated" }],
    });
    edit(root, other, (text) => text.replace("1", "2"));
    for (const _ of [1, 2]) expect(actions(await upgrade(root))[other]).toBe("conflict");
    expect(existsSync(join(root, MOVED))).toBe(true);
    await upgrade(root, "--resolved", other);
    expect(snapshot(root)).toEqual({
      ...today,
      [RENDER]: withNote(today[RENDER]),
      [other]: "export const a = 2;\n",
    });
  });

  test("is a conflict where it has no certain place, until the file is deleted", async () => {
    const { root, today } = await hostBeforeTheMove();
    edit(root, MOVED, (text) =>
      text.replace("import { createElement", 'import { mine } from "./mine.js";\n$&'),
    );
    const mine = read(root, MOVED);
    expect((await cli(root, ["send", "--no-install", "--json"])).json.error).toMatchObject({
      files: [MOVED],
    });
    const { stdout } = await cli(root, ["upgrade", "--no-install"]);
    expect(stdout).toMatch(/! utils\/email\/old-name\.ts.*\+import \{ mine \}/s);
    expect(stdout).toContain(`most likely in ${RENDER}.`);
    expect([read(root, MOVED), await waiting(root)]).toEqual([mine, true]);
    rmSync(join(root, MOVED));
    await upgrade(root);
    expect(snapshot(root)).toEqual(today);
  });
});
