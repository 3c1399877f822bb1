import type { Action } from "../actions/action.js";

interface Entry {
  /** Its line in `--help`, kept here so that printing it loads no action. */
  about: string;
  load: () => Promise<{ action: Action }>;
}

export const ACTIONS: Record<string, Entry> = {
  status: { about: "What this app has, and the next step", load: () => import("../actions/status/index.js") },
  route: { about: "Which action a request calls for", load: () => import("./router/action.js") },
  init: { about: "Add email to an app", load: () => import("../actions/init/index.js") },
  explore: {
    about: "Map the mail that an app already sends",
    load: () => import("../actions/explore/index.js"),
  },
  template: { about: "Make a template", load: () => import("../actions/template/index.js") },
  render: { about: "Render a template", load: () => import("../actions/render/index.js") },
  automation: {
    about: "Add, show and simulate sequences",
    load: () => import("../actions/automation/index.js"),
  },
  preview: { about: "Open the visual editor", load: () => import("../actions/preview/index.js") },
  send: { about: "Write the sending code", load: () => import("../actions/send/index.js") },
  check: { about: "Find what would go wrong in production", load: () => import("../actions/check/index.js") },
  bulk: { about: "Send a campaign to a list", load: () => import("../actions/bulk/index.js") },
  export: {
    about: "Write templates for Go and other back ends",
    load: () => import("../actions/export/index.js"),
  },
  runs: { about: "Look into, cancel and retry runs", load: () => import("../actions/runs/index.js") },
  suppress: { about: "Stop mail to addresses", load: () => import("../actions/suppress/index.js") },
  unsuppress: {
    about: "Allow mail to addresses again",
    load: () => import("../actions/unsuppress/index.js"),
  },
  forget: { about: "Erase a person's data", load: () => import("../actions/forget/index.js") },
  install: { about: "Put the skill where agents find it", load: () => import("../actions/install/index.js") },
  upgrade: { about: "Refresh the generated files", load: () => import("../actions/upgrade/index.js") },
  eject: { about: "Own the runtime's source", load: () => import("../actions/eject/index.js") },
};

export function topHelp(): string {
  const lines = Object.entries(ACTIONS).map(([name, { about }]) => `  ${name.padEnd(12)}${about}`);
  return [
    'Usage: email-automater "what you want, in plain words"',
    "       email-automater COMMAND [options]",
    "",
    "Commands:",
    ...lines,
    "",
    "Every command takes --cwd DIR, --json and --help.",
    "",
  ].join("\n");
}
