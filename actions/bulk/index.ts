import { defineAction } from "../action.js";
import { fromWords, questions } from "./questions.js";
import { verify } from "./verify-token.js";
import { worker } from "./worker.js";

export const action = defineAction({
  summary: "Send a template to every row of a list, once. It asks first; off a terminal, pass --yes.",
  writes: true,
  questions,
  fromWords,
  run: async (context, answers) => (await import("./run.js")).runBulk(context, answers),
  subcommands: { "verify-token": verify, worker },
});
