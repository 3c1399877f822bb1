import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { simpleParser } from "mailparser";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkMessage } from "./check-message.js";
import { createAdapter } from "./create-adapter.js";
import { toEml } from "./eml.js";
import { quote } from "./mime.js";

const message = {
  from: "a@example.com",
  to: "Ada <ada@example.com>",
  subject: "Hi",
  html: "<p>Hi</p>",
  text: "Hi",
};

async function setUp(env) {
  const root = await mkdtemp(join(tmpdir(), "outbox-"));
  onTestFinished(() => rm(root, { recursive: true }));
  const send = vi.fn(async () => ({ status: "sent" }));
  const provider = {
    name: "post",
    missingSetting: vi.fn(({ POST_KEY }) => (POST_KEY ? undefined : "POST_KEY")),
    sdk: { package: "post-sdk", load: vi.fn(async () => ({})) },
    createClient: vi.fn(() => ({ send, close: async () => {} })),
  };
  const lines = [];
  const adapter = createAdapter(provider, { env, root, log: (line) => lines.push(line) });
  return { adapter, provider, send, lines, root, outbox: join(root, ".email/outbox") };
}

test("does nothing until it is used, and sees a key that was set late", async () => {
  const env = {};
  const { adapter, provider, send } = await setUp(env);
  expect(provider.missingSetting).not.toHaveBeenCalled();
  expect(adapter.name).toBe("outbox");
  env.POST_KEY = "key";
  expect(adapter.name).toBe("post");
  expect(provider.sdk.load).not.toHaveBeenCalled();
  await Promise.all([adapter.send(message), adapter.send(message)]);
  expect([provider.createClient.mock.calls.length, send.mock.calls.length]).toEqual([1, 2]);
});

test.each([
  [{}, "POST_KEY is not set"],
  [{ POST_KEY: "key", NODE_ENV: "production", EMAIL_OUTBOX: "1" }, "EMAIL_OUTBOX is set"],
])("with %j, mail lands in the outbox and a line says so", async (env, why) => {
  const { adapter, send, lines, outbox } = await setUp(env);
  expect(await adapter.send({ ...message, to: "a/b@example.com" })).toMatchObject({ status: "sent" });
  const files = await readdir(outbox);
  expect(files).toEqual([expect.stringMatching(/a_b@example\.com.*\.eml$/)]);
  expect(lines).toEqual([`${why}, so this mail is in ${join(outbox, files[0])}`]);
  expect(await simpleParser(await readFile(join(outbox, files[0])))).toMatchObject({ html: message.html });
  expect(send).not.toHaveBeenCalled();
});

test("in production a missing key pauses and is named", async () => {
  const { adapter, root } = await setUp({ NODE_ENV: "production" });
  expect(await adapter.send(message)).toEqual({
    status: "pause",
    cause: "credentials",
    reason: expect.stringContaining("POST_KEY"),
  });
  expect(await readdir(root)).toEqual([]);
});

test("an SDK that can't be loaded pauses, and the next send loads it again", async () => {
  const { adapter, provider, send } = await setUp({ POST_KEY: "key" });
  provider.sdk.load.mockRejectedValueOnce(new Error("Cannot find package"));
  expect(await adapter.send(message)).toMatchObject({
    status: "pause",
    reason: expect.stringContaining("post-sdk can't be loaded"),
  });
  expect(send).not.toHaveBeenCalled();
  expect(await adapter.send(message)).toEqual({ status: "sent" });
});

test("an outbox that can't be written pauses", async () => {
  const { adapter, root } = await setUp({});
  await writeFile(join(root, ".email"), "");
  expect(await adapter.send(message)).toMatchObject({
    status: "pause",
    reason: expect.stringContaining("outbox"),
  });
});

test("a provider that throws leaves the send unknown, without its key", async () => {
  const { adapter, send } = await setUp({ POST_KEY: "very-secret" });
  send.mockRejectedValue(new Error("Bearer very-secret"));
  expect(await adapter.send(message)).toEqual({ status: "unknown", reason: "Bearer [POST_KEY]" });
});

const extra = "\r\nBcc: eve@example.com";
test.each([
  { from: `a@example.com${extra}` },
  { to: "a@example.com, eve@example.com" },
  { cc: [`a@example.com${extra}`] },
  { bcc: ["nobody"] },
  { replyTo: `A${extra} <a@example.com>` },
  { headers: { "X-A": `a${extra}` } },
  { headers: { "X-A": "a".repeat(1000) } },
  { headers: { [`X-A: a${extra}`]: "a" } },
  { headers: { bCC: "eve@example.com" } },
  { attachments: [{ filename: `a${extra}`, content: "" }] },
  { attachments: [{ filename: "a", content: "", contentType: `text/plain;${extra}` }] },
])("refuses a value that could add a header or a recipient (%#)", async (change) => {
  const { adapter, send } = await setUp({ POST_KEY: "key" });
  expect(await adapter.send({ ...message, ...change })).toMatchObject({
    status: "failed",
    reason: expect.stringContaining("is invalid"),
  });
  expect(send).not.toHaveBeenCalled();
});

test("mailparser reads an outbox file back exactly", async () => {
  const pieces = [
    "a",
    "b".repeat(70),
    " ",
    "=",
    "=3D",
    "ü",
    "😀",
    '"',
    "\\",
    ",",
    ";",
    ".",
    "--=_alternative",
  ];
  const textOf = (more, maxLength) =>
    fc.string({ unit: fc.constantFrom(...pieces, ...more), minLength: 1, maxLength });
  const body = textOf(["\n", "\t", "\n--=_alternative--\n"], 40);
  const line = textOf([], 3).map((text) => `x${text}x`);
  const subjects = textOf(["=?UTF-8?B?YQ==?="], 40).map((text) => `x${text}x`);
  const property = fc.asyncProperty(
    fc.record({ html: body, text: body, subject: subjects }),
    fc.record({ name: line, filename: line, content: fc.uint8Array({ maxLength: 200 }) }),
    async (content, { name, filename, content: bytes }) => {
      const full = { ...message, ...content, to: `${quote(name)} <ada@example.com>`, bcc: ["b@example.com"] };
      const eml = toEml(
        checkMessage({ ...full, attachments: [{ filename, content: bytes }] }),
        "<a@b>",
        new Date(0),
      );
      const read = await simpleParser(eml);
      expect(eml).toMatch(/^(?:[ -~]*\r\n)+$/);
      expect(read).toMatchObject({ ...content, date: new Date(0), bcc: { text: "b@example.com" } });
      expect(read.to.value).toEqual([{ name, address: "ada@example.com" }]);
      expect(read.attachments).toMatchObject([{ filename, content: Buffer.from(bytes) }]);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test("takes a provider of the app's own, which has `connect`", async () => {
  const limits = { perSecond: 7, concurrency: 3 };
  const close = vi.fn();
  const connect = vi.fn(({ env }) => {
    if (env.KEY === "bad") throw new Error("no such key");
    return { name: "own", limits, idempotencyWindowMs: 5, send: async () => ({ status: "sent" }), close };
  });
  const env = { KEY: "bad", NODE_ENV: "production" };
  const adapter = createAdapter({ name: "own", missingSetting: () => undefined, connect }, { env });
  expect(await adapter.send(message)).toMatchObject({
    status: "pause",
    reason: expect.stringContaining("no such key"),
  });
  env.KEY = "good";
  expect(adapter).toMatchObject({ name: "own", limits, idempotencyWindowMs: 5 });
  expect(await adapter.send(message)).toEqual({ status: "sent" });
  await adapter.close();
  await adapter.send(message);
  expect([connect.mock.calls.length, close.mock.calls.length]).toEqual([3, 1]);
});
