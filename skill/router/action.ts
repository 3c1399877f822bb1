import { defineAction } from "../../actions/action.js";
import { list } from "../../actions/question.js";
import { progressOf } from "../../core/host/progress.js";
import { route } from "./route.js";

export const action = defineAction({
  summary: "Say which action a request calls for, and why, without running it.",
  questions: { words: list({ flag: "WORDS", prompt: "The request, in plain words." }) },
  async run({ cwd }, { given }) {
    const routed = route(given.words?.join(" ") ?? "", progressOf(cwd));
    return { data: { ...routed }, text: `${routed.action}\n${routed.why}` };
  },
});
