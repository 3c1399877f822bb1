import { defineAction } from "../action.js";
import { EDITOR_QUESTIONS, openEditor } from "../open-editor.js";

export const action = defineAction({
  summary: "Open the visual editor: sequences, live previews of their mail, a simulator and the outbox.",
  questions: EDITOR_QUESTIONS,
  run: (context, { given }) => openEditor(context, given),
});
