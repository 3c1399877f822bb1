// Stands in for the registry that each host has generated for it, so that the scaffolds type-check here.
import * as welcomeEmail from "../../emails/welcome.js";

export const templates = {
  welcome: { module: welcomeEmail, required: [] },
};

export type EventName = string;

export type AutomationId = string;
