import type { FinishReason, LanguageModel } from "ai";
import { loadPackage } from "../../../core/host/optional-packages.js";
import { isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import type { AiChunk, AiTask } from "../../compose/document.js";
import { type AiSettings, SERVICES } from "./ai-settings.js";

const TIMEOUT_MS = 60_000;
const RULES =
  "You help a person to write an email. Reply with the text alone: no quotes, Markdown or comment. Keep its language and tone, and invent no facts. Something like {{name}} is a variable that is filled in later.";
const KEEP =
  "Keep each variable exactly as it is written. Keep each numbered tag, such as <1>…</1> or <2/>, with the words that it belongs to. Reply with as many lines as you are given.";

/** A reasoning model spends tokens before it writes, so even a short answer needs many. `maxLength` keeps its text short. */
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

async function modelOf(
  { provider, model, ...connection }: AiSettings,
  hostRoot: string,
): Promise<LanguageModel> {
  if (provider === "anthropic") {
    const sdk = await loadPackage<typeof import("@ai-sdk/anthropic")>("@ai-sdk/anthropic", hostRoot);
    return sdk.createAnthropic(connection)(model);
  }
  if (provider === "openai") {
    const sdk = await loadPackage<typeof import("@ai-sdk/openai")>("@ai-sdk/openai", hostRoot);
    return sdk.createOpenAI(connection).chat(model);
  }
  const sdk = await loadPackage<typeof import("@ai-sdk/openai-compatible")>(
    "@ai-sdk/openai-compatible",
    hostRoot,
  );
  return sdk.createOpenAICompatible({ name: provider, ...connection })(model);
}

/** Streams the answer. The last chunk is `done` if the whole answer arrived, and an error otherwise. */
export async function* askModel(
  settings: AiSettings,
  { task, text }: { task: AiTask; text: string },
  abortSignal: AbortSignal,
  hostRoot: string,
): AsyncGenerator<AiChunk> {
  const { ask, maxOutputTokens, maxLength } = TASKS[task];
  const finished = new AbortController();
  try {
    const [{ streamText }, model] = await Promise.all([
      loadPackage<typeof import("ai")>("ai", hostRoot),
      modelOf(settings, hostRoot),
    ]);
    const { fullStream } = streamText({
      model,
      system: `${RULES} ${ask}`,
      prompt: text,
      maxOutputTokens,
      maxRetries: 0,
      timeout: TIMEOUT_MS,
      abortSignal: AbortSignal.any([abortSignal, finished.signal]),
      // Suggestions must be quick, so reasoning is off. Models other than our default may refuse this value.
      ...(settings.model === SERVICES.openai.model && {
        providerOptions: { openai: { reasoningEffort: "none" } },
      }),
      // The stream reports errors too. Without this callback, the SDK would also print them.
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
    if (isEmailError(error)) {
      yield { error: { code: error.code, message: error.message, hint: error.hint } };
      return;
    }
    // Some services quote the key that they refuse.
    const cause = settings.apiKey ? messageOf(error).replaceAll(settings.apiKey, "…") : messageOf(error);
    const message = `${settings.model} failed: ${cause.replace(/\.$/, "")}.`;
    yield { error: { code: "ai_failed", message, hint: "Your text is unchanged." } };
  } finally {
    finished.abort();
  }
}
