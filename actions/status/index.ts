import { defineAction } from "../action.js";
import { describeStatus } from "./describe.js";
import { gatherStatus } from "./gather.js";

export const action = defineAction({
  summary: "Show what this app has, and the next step.",
  questions: {},
  async run({ cwd, env, terminal }) {
    const status = await gatherStatus(cwd, env);
    return { data: { ...status }, text: describeStatus(status, terminal.paint) };
  },
});
