import { detectHost } from "../../core/host/detect/index.js";
import { planRuntime } from "../../core/host/generate/runtime.js";
import { currentSetup, withVendored } from "../../core/host/setup.js";
import { defineAction } from "../action.js";

export const action = defineAction({
  summary: "Turn the vendored runtime into source files that you can edit. Upgrades then merge your edits.",
  writes: true,
  questions: {},
  async run({ cwd }) {
    const host = detectHost(cwd);
    const { plan } = planRuntime(host, withVendored(currentSetup(host), false));
    return {
      plan: { ...plan, upgrade: { resolved: [] } },
      next: `The runtime's source is in ${host.layout.runtime}/. To go back, run \`email-automater upgrade --vendor\`.`,
    };
  },
});
