import type { Automation } from "../../scaffolds/runtime/config/schema.js";
import type { Data } from "../../scaffolds/runtime/mail/data.js";

export const PRESET_NAMES = ["onboarding", "trial-expiry", "abandoned-cart", "win-back"] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

export interface Preset {
  /** Matches a request that asks for this preset. */
  words: RegExp;
  automation: Automation;
  /** What its trigger has to pass. */
  sampleData: Data;
  /** What else the app has to do for it. */
  wiring: string;
}

export const PRESETS: Record<PresetName, Preset> = {
  onboarding: {
    words: /\b(on-?boarding|welcome (series|sequence|drip|flow|campaign))\b/i,
    sampleData: { name: "Ada", dashboardUrl: "https://example.com/dashboard" },
    wiring: "Trigger user.activated when a person first uses your product. They then skip the nudge.",
    automation: {
      id: "onboarding",
      name: "Onboarding",
      topic: "onboarding",
      trigger: { type: "event", event: "user.signup" },
      reentry: "never",
      steps: [
        { id: "welcome", type: "send", template: "welcome" },
        {
          id: "activated",
          type: "wait",
          event: "user.activated",
          timeout: "2d",
          thenSteps: [],
          elseSteps: ["nudge"],
        },
        { id: "nudge", type: "send", template: "getting-started" },
        { id: "pause", type: "delay", duration: "4d" },
        { id: "check-in", type: "send", template: "follow-up" },
      ],
    },
  },
  "trial-expiry": {
    words: /\btrials?[ -](expir\w*|end\w*|reminders?)\b|\b(expiring|end[ -]of)[ -]trials?\b/i,
    sampleData: { name: "Ada", upgradeUrl: "https://example.com/billing", user: { hasConverted: false } },
    wiring: "When a person pays, trigger subscription.started, or return user.hasConverted from loadData.",
    automation: {
      id: "trial-expiry",
      name: "Trial expiry",
      trigger: { type: "event", event: "trial.expiring" },
      exitOn: ["subscription.started"],
      steps: [
        { id: "reminder", type: "send", template: "trial-ending" },
        { id: "pause", type: "delay", duration: "2d" },
        {
          id: "still-on-trial",
          type: "condition",
          field: "user.hasConverted",
          operator: "equals",
          value: false,
          thenSteps: ["last-chance"],
          elseSteps: [],
        },
        { id: "last-chance", type: "send", template: "trial-last-chance" },
      ],
    },
  },
  "abandoned-cart": {
    words:
      /\babandon\w*[ -](carts?|baskets?|checkouts?)\b|\b(cart|basket|checkout)[ -](abandon\w*|recovery|reminders?)\b/i,
    sampleData: { name: "Ada", cartUrl: "https://example.com/cart", cart: { paid: false } },
    wiring: "When a person buys, trigger order.placed, or return cart.paid from loadData.",
    automation: {
      id: "abandoned-cart",
      name: "Abandoned cart",
      topic: "cart",
      trigger: { type: "event", event: "cart.updated" },
      exitOn: ["order.placed"],
      steps: [
        { id: "pause", type: "delay", duration: "4h" },
        {
          id: "unpaid",
          type: "condition",
          field: "cart.paid",
          operator: "equals",
          value: false,
          thenSteps: ["reminder", "second-pause", "still-unpaid"],
          elseSteps: [],
        },
        { id: "reminder", type: "send", template: "cart-reminder" },
        { id: "second-pause", type: "delay", duration: "2d" },
        {
          id: "still-unpaid",
          type: "condition",
          field: "cart.paid",
          operator: "equals",
          value: false,
          thenSteps: ["last-call"],
          elseSteps: [],
        },
        { id: "last-call", type: "send", template: "cart-last-call" },
      ],
    },
  },
  "win-back": {
    words: /\b(win[ -]?back|re-?engage\w*|re-?activat\w*|(inactive|lapsed|dormant) (users|customers))\b/i,
    sampleData: { name: "Ada", dashboardUrl: "https://example.com/dashboard" },
    wiring: "Trigger user.active when a person comes back. That ends their run.",
    automation: {
      id: "win-back",
      name: "Win-back",
      topic: "win-back",
      trigger: { type: "event", event: "user.inactive" },
      exitOn: ["user.active"],
      // A nightly job fires user.inactive for the same people again and again.
      reentry: "never",
      steps: [
        { id: "invitation", type: "send", template: "win-back" },
        { id: "pause", type: "delay", duration: "1w" },
        { id: "question", type: "send", template: "win-back-feedback" },
      ],
    },
  },
};

const KINDS = ["welcome", "follow-up", "trial-ending"];

/** The scaffold that holds a preset's template. */
export function scaffoldOf(template: string): string {
  return `emails/${KINDS.includes(template) ? "" : "sequences/"}${template}.tsx`;
}

/** A request that gives its own timing or conditions describes a sequence of its own, not ours. */
const OWN_PLAN =
  /\d|\b(minutes?|hours?|days?|weeks?|months?|then|if|unless|not|without|remove|delete|change|edit)\b/i;

export function presetIn(words: string): PresetName | undefined {
  const [first, second] = PRESET_NAMES.filter((name) => PRESETS[name].words.test(words));
  return second || OWN_PLAN.test(words) ? undefined : first;
}
