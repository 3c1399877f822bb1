import { type LanguageModel, streamText } from "ai";
import { messageOf } from "../../../scaffolds/runtime/errors.js";
import type { AiChunk, AiTask } from "../../compose/document.js";
import type { AiSettings } from "./ai-settings.js";

const TIMEOUT_MS = 60_000;
const RULES =
  "You help a person to write an email. Reply with the text alone: no quotes, Markdown or comment. Keep its language and tone, and invent no facts. Something like {{name}} is a variable that is filled in later.";
const KEEP =
  "Keep each variable exactly as it is written. Keep each numbered tag, such as <1>…</1> or <2/>, with the words that it belongs to. Reply with as many lines as you are given.";

const TASKS: Record<AiTask, { ask: string; maxOutputTokens: number }> = {
  complete: {
    ask: "Continue the draft from its very last character, with at most one sentence. Repeat none of it. Begin with a space if a new word starts.",
    maxOutputTokens: 80,
  },
  rewrite: { ask: `Rewrite the text so that it is clearer and more natural. ${KEEP}`, maxOutputTokens: 8000 },
  shorten: { ask: `Make the text about half as long, with the same meaning. ${KEEP}`, maxOutputTokens: 8000 },
  subject: {
    ask: "Write one subject line of under 60 characters for this email. Use no variable that it doesn't hold.",
    maxOutputTokens: 60,
  },
};

async function modelOf({ provider, model, ...connection }: AiSettings): Promise<LanguageModel> {
  if (provider === "anthropic") return (await import("@ai-sdk/anthropic")).createAnthropic(connection)(model);
  if (provider === "openai") return (await import("@ai-sdk/openai")).createOpenAI(connection).chat(model);
  const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
  return createOpenAICompatible({ name: provider, ...connection })(model);
}

/** Ends with `done` only where the whole answer came. */
export async function* askModel(
  settings: AiSettings,
  { task, text }: { task: AiTask; text: string },
  abortSignal: AbortSignal,
): AsyncGenerator<AiChunk> {
  const { ask, maxOutputTokens } = TASKS[task];
  try {
    const { fullStream } = streamText({
      model: await modelOf(settings),
      system: `${RULES} ${ask}`,
      prompt: text,
      maxOutputTokens,
      maxRetries: 0,
      timeout: TIMEOUT_MS,
      abortSignal,
      // The stream reports it too.
      onError() {},
    });
    for await (const part of fullStream) {
      if (part.type === "text-delta") yield { text: part.text };
      if (part.type === "error") throw part.error;
      if (part.type !== "finish") continue;
      if (part.finishReason !== "stop" && (task !== "complete" || part.finishReason !== "length")) break;
      yield { done: true };
      return;
    }
    throw new Error("the answer was cut short");
  } catch (error) {
    // Some services quote the key that they refuse.
    const cause = settings.apiKey ? messageOf(error).replaceAll(settings.apiKey, "…") : messageOf(error);
    const message = `${settings.model} failed: ${cause.replace(/\.$/, "")}.`;
    yield { error: { code: "ai_failed", message, hint: "Your text is unchanged." } };
  }
}
