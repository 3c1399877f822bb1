import { advisoriesFor } from "../../host/detect/advisories.js";
import { EDITED_VENDOR_HINT, MANIFEST_FILE, UNFINISHED } from "../../host/manifest.js";
import { editedVendorFiles } from "../../host/plan/originals.js";
import type { ProjectRule } from "./project.js";

export const unsafeCode: ProjectRule = ({ host }) =>
  (host ? advisoriesFor(host) : []).map((advisory) => ({
    severity: "error",
    code: "unsafe-code",
    ...advisory,
  }));

export const unfinishedUpgrade: ProjectRule = ({ host }) => {
  if (host?.manifest?.generator?.fingerprint !== UNFINISHED) return [];
  const message = "The last upgrade left a conflict, so the app has code of two releases.";
  const hint = "Run `email-automater upgrade`, and settle the conflicts that it shows.";
  return [{ severity: "error", code: "unfinished-upgrade", file: MANIFEST_FILE, message, hint }];
};

export const editedVendor: ProjectRule = ({ host }) =>
  (host ? editedVendorFiles(host) : []).map((file) => ({
    severity: "warning",
    code: "edited-vendor",
    file,
    message: "This vendor file has been edited, so an upgrade can't replace it.",
    hint: EDITED_VENDOR_HINT,
  }));

export const noEngine: ProjectRule = ({ host, config, at }) => {
  const index = config.automations.findIndex(({ enabled }) => enabled !== false);
  if (!host?.manifest?.setup.sendOnly || index === -1) return [];
  const message = "This app was set up with `send --delay none`, so nothing runs its automations.";
  const hint = "Run `email-automater send`, and choose another --delay.";
  return [{ severity: "error", code: "no-engine", ...at(["automations", index]), message, hint }];
};
