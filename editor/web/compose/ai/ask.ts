import { EmailError } from "../../../../scaffolds/runtime/mail/errors.js";
import type { Failure } from "../../../api.js";
import { type AiChunk, type AiStatus, type AiTask, MAX_AI_CHARACTERS } from "../../../compose/document.js";
import { createStore } from "../../state/store.js";

export const aiStatus = createStore<AiStatus>({ label: undefined, hint: "" });

const refusal = ({ code, message, hint }: Failure): EmailError => new EmailError(code, message, hint);

/** Returns the whole answer. While it streams, `onText` gets the text so far. */
export async function ask(
  request: { task: AiTask; text: string },
  signal: AbortSignal,
  onText: (text: string) => void,
): Promise<string> {
  if (request.text.length > MAX_AI_CHARACTERS) {
    throw new EmailError(
      "too_long",
      `The selection is longer than ${MAX_AI_CHARACTERS} characters.`,
      "Select less text.",
    );
  }
  const response = await fetch("/api/compose/ai", { method: "POST", body: JSON.stringify(request), signal });
  if (!response.ok || !response.body) throw refusal((await response.json()).error);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let [text, rest] = ["", ""];
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    signal.throwIfAborted();
    const lines = (rest + read.value).split("\n");
    rest = lines.pop() ?? "";
    for (const chunk of lines.map((line): AiChunk => JSON.parse(line))) {
      if ("error" in chunk) throw refusal(chunk.error);
      if ("done" in chunk) return text;
      text += chunk.text;
      onText(text);
    }
  }
  throw new EmailError("ai_failed", "The answer was cut short.", "Your text is unchanged.");
}
