import type { Config } from "../../scaffolds/runtime/config/schema.js";

/** Our own templates, which stand in for those that a host with no config lacks. */
export const SAMPLE_TEMPLATES = ["welcome", "follow-up", "trial-ending"];

export const SAMPLE_CONFIG: Config = {
  provider: { adapter: "resend", from: "Acme <hello@example.com>" },
  automations: [
    {
      id: "onboarding",
      name: "Onboarding",
      trigger: { type: "event", event: "user.signup" },
      steps: [
        { id: "welcome", type: "send", template: "welcome" },
        {
          id: "activated",
          type: "wait",
          event: "project.created",
          timeout: "2d",
          thenSteps: [],
          elseSteps: ["nudge"],
        },
        { id: "nudge", type: "send", template: "follow-up" },
        { id: "rest-of-trial", type: "delay", duration: "9d" },
        {
          id: "trial-ending",
          type: "send",
          template: "trial-ending",
          props: { upgradeUrl: "https://example.com/upgrade" },
        },
      ],
    },
  ],
};
