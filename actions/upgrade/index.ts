import { detectHost } from "../../host/detect/index.js";
import { planRuntime } from "../../host/generate/runtime.js";
import { currentSetup } from "../../host/setup.js";
import { defineAction } from "../action.js";

export const action = defineAction({
  summary: "Refresh the generated files and the template registry. Files that you have edited stay.",
  writes: true,
  questions: {},
  async run({ cwd }) {
    const host = detectHost(cwd);
    return { plan: planRuntime(host, currentSetup(host)).plan };
  },
});
