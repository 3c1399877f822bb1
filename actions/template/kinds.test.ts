import { expect, test } from "vitest";
import { fromWords, inferKind, KIND_NAMES } from "./kinds.js";

test.each([
  ...KIND_NAMES.map((kind) => [kind, kind]),
  ["reset-password", "password-reset"],
  ["auth/ForgotPasswordEmail", "password-reset"],
  ["email-verification", "verify-email"],
  ["confirm-email", "verify-email"],
  ["verification-code", "code"],
  ["order-confirmation", "receipt"],
  ["shipping-notification", "shipping"],
  ["team_invite", "invite"],
  ["trial-reminder", "trial-ending"],
  ...[
    "password-changed",
    "invite-accepted",
    "discount-code",
    "welcome-back",
    "payment-failed",
    "trial-started",
  ].map((name) => [name, undefined]),
])("the name %s gives the kind %s", (name, kind) => {
  expect(inferKind(name)).toBe(kind);
});

test.each([
  ["make a password reset email", { name: "password-reset", kind: "password-reset" }],
  ["I need a nice receipt for orders", { name: "receipt", kind: "receipt" }],
  ["generate a welcome template", { name: "welcome", kind: "welcome" }],
  ["create an email template for password resets", { name: "password-reset", kind: "password-reset" }],
  ["write a magic sign in link email", { name: "magic-link", kind: "magic-link" }],
  ["add an invoice email called billing/monthly", { name: "billing/monthly", kind: "invoice" }],
  ["make a payment failed email", { name: "payment-failed" }],
  ["invoice", { name: "invoice", kind: "invoice" }],
  ["create a new email template", {}],
  ["new email", {}],
])("%s pre-fills %j", (words, answers) => {
  expect(fromWords(words)).toEqual(answers);
});
