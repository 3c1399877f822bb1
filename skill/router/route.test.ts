import { describe, expect, test } from "vitest";
import { cli, tempDir } from "../../tests/support/cli.js";
import { route } from "./route.js";

const everything = {
  hasConfig: () => true,
  hasTemplates: () => true,
  hasAutomations: () => true,
  hasSendCode: () => true,
};

const REQUESTS = {
  init: [
    "set up",
    "Setting up",
    "initialize",
    "initialise it",
    "scaffold",
    "add email",
    "add email to my project",
    "set up email with SendGrid",
    "switch to SES",
    "change the email provider",
    "get started",
    "set up email and a welcome sequence",
  ],
  explore: [
    "scan",
    "scanning the repo",
    "find",
    "analyze",
    "analyse my mail",
    "migrate",
    "What emails does this app send?",
    "which receipts... what emails do we send",
    "where are the welcome emails sent?",
    "find the invoice template",
    "convert my handlebars templates",
    "migrate the onboarding flow",
  ],
  template: [
    "create template",
    "new email",
    "make a password reset email",
    "receipt",
    "INVOICES",
    "generate a welcome template",
    "add an email template",
    "I need a magic link email",
    "make a reset email whose link expires after 1 hour",
    "set up a receipt",
  ],
  automation: [
    "sequence",
    "drip",
    "campaign",
    "automations",
    "flow",
    "onboarding flow",
    "set up a drip",
    "generate a sequence",
    "set up email sequence",
    "create a welcome email sequence",
    "make a 3 email onboarding series",
    "invoice flow",
    "a receipt, then a review request 3 days later",
    "send a reminder after two days",
    "set up onboarding",
    "email people every Monday",
    "a sequence triggered by signup",
  ],
  preview: [
    "preview",
    "visual",
    "editor",
    "show me",
    "see my",
    "see the flow",
    "preview the receipt",
    "Show me the onboarding flow",
    "what does the invoice look like?",
    "open the sequence",
    "flow editor",
  ],
  send: [
    "send code",
    "endpoint",
    "trigger",
    "deploy",
    "generate",
    "generate send",
    "trigger the onboarding flow",
    "how do I call the drip from my signup route",
    "I want the receipt: send it from my code",
    "generate an endpoint",
    "wire it up",
  ],
  bulk: [
    "send the newsletter to users.csv",
    "a campaign to my mailing list",
    "blast",
    "email all our customers",
  ],
  export: ["export", "convert the receipt to Handlebars", "I need the templates in Go"],
  check: ["check", "lint my templates", "will the receipt land in spam?", "find problems in my emails"],
};

describe.each(Object.entries(REQUESTS))("%s", (action, requests) => {
  test.each(requests)("%s", (request) => {
    expect(route(request, everything)).toMatchObject({ action, reason: "keyword" });
  });
});

test.each(["scandal", "overflow", "dripstone", "findings", "hello there"])(
  "%s holds no whole signal",
  (request) => {
    expect(route(request, everything)).toMatchObject({ action: "ask", reason: "ambiguous" });
  },
);

test("an action that needs a config becomes init where there is none", () => {
  const empty = { ...everything, hasConfig: () => false };
  const routed = ["a receipt", "a drip", "an endpoint", "scan", "preview"].map((request) =>
    route(request, empty),
  );
  expect(routed.map(({ action, then }) => [action, then])).toEqual([
    ["init", "template"],
    ["init", "automation"],
    ["init", "send"],
    ["explore", undefined],
    ["preview", undefined],
  ]);
});

describe("when no word decides, the state does", () => {
  const provider = { adapter: "resend", from: "a@example.com" };
  const template = { "emails/hi.tsx": "export default function Hi() { return <p>Hi</p>; }" };
  const empty = { "automations.config.json": { provider, automations: [] } };
  const automations = [{ id: "a", trigger: { type: "manual" }, steps: [] }];
  const filled = { ...template, "automations.config.json": { provider, automations } };
  test.each([
    ["init", "state", template],
    ["template", "state", empty],
    ["automation", "state", { ...empty, ...template }],
    ["send", "state", filled],
    ["ask", "ambiguous", { ...filled, "lib/automations.ts": "" }],
  ])("%s", async (action, reason, files) => {
    const { json } = await cli(tempDir({ "package.json": {}, ...files }), ["route", "--json"]);
    expect(json).toMatchObject({ ok: true, action, reason });
  });
});
