import { expect, test } from "vitest";
import { askModel } from "../../editor/server/compose/ai.js";
import { aiSettings } from "../../editor/server/compose/ai-settings.js";
import { startModelServer } from "./model-server.js";

async function ask(env, task) {
  const chunks = [];
  const { signal } = new AbortController();
  for await (const chunk of askModel(aiSettings(env), { task, text: "Hi" }, signal, process.cwd()))
    chunks.push(chunk);
  return chunks;
}

const openAi = ({ url }) => ({
  OPENAI_API_KEY: "dummy-key",
  OPENAI_BASE_URL: url,
  EMAIL_AI_MODEL: "gpt-5.5",
});
const HELLO = [{ text: "Hello" }, { done: true }];

test.each(["", "/", "/v1", "/v1/"])("ANTHROPIC_BASE_URL may end in %j", async (ending) => {
  const model = await startModelServer();
  model.reply = (call) => call.end("Hello");
  const env = { ANTHROPIC_API_KEY: "dummy-key", ANTHROPIC_BASE_URL: new URL(model.url).origin + ending };
  expect(await ask(env, "subject")).toEqual(HELLO);
});

test.each(["subject", "complete"])(
  "a model has room to reason before a %s, or the error says so",
  async (task) => {
    const model = await startModelServer();
    model.reply = (call) => call.endAfterReasoning(1000, "Hello");
    expect(await ask(openAi(model), task)).toEqual(HELLO);
    expect(model.calls[0].body).not.toHaveProperty("reasoning_effort");
    model.reply = (call) => call.endAfterReasoning(100_000, "Hello");
    expect(await ask(openAi(model), task)).toMatchObject([
      { error: { message: expect.stringContaining("to reason") } },
    ]);
  },
);

test("a short answer that runs on is stopped, and its request ended", async () => {
  const model = await startModelServer();
  model.reply = (call) => call.write("word ".repeat(70));
  expect((await ask(openAi(model), "complete")).at(-1)).toEqual({ done: true });
  expect((await ask(openAi(model), "subject")).at(-1)).toMatchObject({ error: { code: "ai_failed" } });
  await Promise.all(model.calls.map(({ closed }) => closed));
});
