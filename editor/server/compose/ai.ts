import { type FinishReason, type LanguageModel, streamText } from "ai";
import { messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { AiChunk, AiTask } from "../../compose/document.js";
import { type AiSettings, SERVICES } from "./ai-settings.js";

const TIMEOUT_MS = 60_000;
const RULES =
  "You help a person to write an email. Reply with the text alone: no quotes, Markdown or comment. Keep its language and tone, and invent no facts. Something like {{name}} is a variable that is filled in later.";
const KEEP =
  "Keep each variable exactly as it is written. Keep each numbered tag, such as <1>…</1> or <2/>, with the words that it belongs to. Reply with as many lines as you are given.";

/** A model that reasons spends tokens before it writes. So a short answer gets room for that, and a limit on its text. */
const SHORT_ANSWER = { maxOutputTokens: 2048, maxLength: 320 };
const LONG_ANSWER = { maxOutputTokens: 8000, maxLength: Number.POSITIVE_INFINITY };

const TASKS: Record<AiTask, { ask: string; maxOutputTokens: number; maxLength: number }> = {
  complete: {
    ask: "Continue the draft from its very last character, with at most one sentence. Repeat none of it. Begin with a space if a new word starts.",
    ...SHORT_ANSWER,
  },
  rewrite: { ask: `Rewrite the text so that it is clearer and more natural. ${KEEP}`, ...LONG_ANSWER },
  shorten: { ask: `Make the text about half as long, with the same meaning. ${KEEP}`, ...LONG_ANSWER },
  subject: {
    ask: "Write one subject line of under 60 characters for this email. Use no variable that it doesn't hold.",
    ...SHORT_ANSWER,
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
  const { ask, maxOutputTokens, maxLength } = TASKS[task];
  const finished = new AbortController();
  try {
    const { fullStream } = streamText({
      model: await modelOf(settings),
      system: `${RULES} ${ask}`,
      prompt: text,
      maxOutputTokens,
      maxRetries: 0,
      timeout: TIMEOUT_MS,
      abortSignal: AbortSignal.any([abortSignal, finished.signal]),
      // Suggestions have to be quick. Only for our default, since other models refuse this value.
      ...(settings.model === SERVICES.openai.model && {
        providerOptions: { openai: { reasoningEffort: "none" } },
      }),
      // The stream reports it too.
      onError() {},
    });
    let length = 0;
    let end: FinishReason | undefined;
    for await (const part of fullStream) {
      if (part.type === "error") throw part.error;
      if (part.type === "finish") end = part.finishReason;
      if (part.type !== "text-delta") continue;
      yield { text: part.text };
      length += part.text.length;
      if (length > maxLength) {
        end = "length";
        break;
      }
    }
    if (end === "length" && length === 0)
      throw new Error("it used all its tokens to reason, and wrote nothing");
    if (end !== "stop" && (task !== "complete" || end !== "length"))
      throw new Error("the answer was cut short");
    yield { done: true };
  } catch (error) {
    // Some services quote the key that they refuse.
    const cause = settings.apiKey ? messageOf(error).replaceAll(settings.apiKey, "…") : messageOf(error);
    const message = `${settings.model} failed: ${cause.replace(/\.$/, "")}.`;
    yield { error: { code: "ai_failed", message, hint: "Your text is unchanged." } };
  } finally {
    finished.abort();
  }
}
