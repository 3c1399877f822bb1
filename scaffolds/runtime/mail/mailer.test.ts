import { expect, test } from "vitest";
import { createMailer } from "./mailer.js";

const templates = {
  hello: {
    module: { default: ({ name = "there" }) => `Hello ${name}`, subject: "Hi {{name}}" },
    required: [],
  },
  bare: { module: { default: () => "Text" }, required: [] },
  draft: { module: { default: () => "To do", subject: "Draft", placeholder: true }, required: [] },
};
const MAIL = { to: "ada@example.com", template: "hello" };

function setUp({ answers = [], idempotencyWindowMs = 0, ...options } = {}) {
  const tried = [];
  const adapter = {
    limits: { perSecond: 1000, concurrency: 2 },
    idempotencyWindowMs,
    async send(message) {
      tried.push({ ...message, at: performance.now() });
      return { status: answers.shift() ?? "sent", reason: "because", messageId: "m1" };
    },
  };
  const config = () => ({ provider: { from: "hello@example.com", replyTo: "help@example.com" } });
  return { tried, ...createMailer({ config, templates, adapter, env: {}, ...options }) };
}

test("sends a rendered mail from the config's sender", async () => {
  const { tried, sendEmail } = setUp();
  expect(await sendEmail({ ...MAIL, props: { name: "Ada" }, cc: "bo@example.com" })).toEqual({
    messageId: "m1",
  });
  expect(tried).toMatchObject([
    {
      from: "hello@example.com",
      replyTo: "help@example.com",
      cc: ["bo@example.com"],
      subject: "Hi Ada",
      text: "Hello Ada",
    },
  ]);
});

test.each([
  [{ template: "constructor" }, "unknown_template"],
  [{ template: "bare" }, "missing_subject"],
  [{ template: "draft" }, "placeholder_template"],
  [{ to: undefined }, "invalid_address"],
  [{ bcc: ["a@example.com\r\nX: y"] }, "invalid_address"],
])("refuses %o in production", async (change, code) => {
  const { tried, sendEmail } = setUp({ env: { NODE_ENV: "production" } });
  await expect(sendEmail({ ...MAIL, ...change })).rejects.toMatchObject({ code });
  expect(tried).toEqual([]);
});

test.each(["failed", "pause", "unknown"])("%s is thrown after one attempt", async (outcome) => {
  const { tried, sendEmail } = setUp({ answers: [outcome] });
  await expect(sendEmail(MAIL)).rejects.toMatchObject({ code: `send_${outcome}`, details: { outcome } });
  expect(tried).toHaveLength(1);
});

test("a lost answer is repeated under its key, and a refusal then leaves it unknown", async () => {
  const { tried, sendEmail } = setUp({ answers: ["unknown", "failed"], idempotencyWindowMs: 1e6 });
  await expect(sendEmail(MAIL)).rejects.toMatchObject({ code: "send_unknown" });
  expect(tried.map(({ sendId }) => sendId)).toEqual([expect.any(String), tried[0].sendId]);
});

test("keeps to the rate", async () => {
  const { tried, sendEmail } = setUp({ limits: { perSecond: 20 } });
  await sendEmail(MAIL);
  await Promise.all([1, 2, 3, 4].map(() => sendEmail(MAIL)));
  expect(tried[4].at - tried[0].at).toBeGreaterThan(150);
});

test.each([
  [{ limits: { concurrency: 0 } }, "`limits.concurrency` must be at least 1, got 0."],
  [{ limits: { perSecond: Number.NaN } }, "`limits.perSecond` must be a positive number, got NaN."],
  [{ limits: { accountPerSecond: "x" } }, '`limits.accountPerSecond` must be a positive number, got "x".'],
  [{ timeouts: { renderS: 5 } }, "`timeouts.renderS` is not an option."],
  [{ timeouts: 5 }, "`timeouts` must be an object, got 5."],
  [{ timeouts: { renderMs: 2 ** 31 } }, "`timeouts.renderMs` must be a positive number of milliseconds"],
  [{ sendEmailRetries: { maxAttempts: 1.5 } }, "must be an integer from 1 to 10, got 1.5."],
])("refuses the options %o", (options, message) => {
  expect(() => setUp(options)).toThrow(
    expect.objectContaining({ code: "invalid_option", message: expect.stringContaining(message) }),
  );
});

test.each([
  [{ maxAttempts: 1 }, 1],
  [{ maxAttempts: 2, maxWaitMs: undefined }, 2],
  [{ maxWaitMs: 1 }, 1],
])("with the retries %o, sendEmail tries %i time(s)", async (sendEmailRetries, attempts) => {
  const { tried, sendEmail } = setUp({ answers: ["retry", "retry"], sendEmailRetries });
  await expect(sendEmail(MAIL)).rejects.toMatchObject({ code: "send_retry" });
  expect(tried).toHaveLength(attempts);
});

test("a render fails after timeouts.renderMs", async () => {
  const hello = { module: { default: () => new Promise(() => {}) }, required: [] };
  const { sendEmail } = setUp({ templates: { hello }, timeouts: { renderMs: 20 } });
  await expect(sendEmail(MAIL)).rejects.toMatchObject({
    code: "render_failed",
    message: expect.stringContaining("more than 0.02 s"),
  });
});
