import { createHash } from "node:crypto";
import { join } from "node:path";
import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import { isRecord } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "./json.js";
import type { Policy } from "./plan/plan.js";
import { readTextFile } from "./text-file.js";

export const MANIFEST_FILE = "email-automater.json";
export const MANIFEST_VERSION = 1;

export type ComponentsPackage = "react-email" | "@react-email/components";

export type Language = "typescript" | "javascript";

/** Folders from the host's root, with forward slashes. */
export interface Layout {
  templates: string;
  runtime: string;
  lib: string;
}

export interface SendSetup {
  framework: string;
  store: string;
  delay: string;
  backend?: string;
}

/** Every choice that the generated code follows from. */
export interface Setup {
  provider: ProviderName;
  components: ComponentsPackage;
  layout: Layout;
  /** Left out, TypeScript. */
  language?: Language;
  /** Left out, the runtime is ejected: a source tree that upgrades merge. */
  vendored?: true;
  /** The engine, its store and its routes. */
  send?: SendSetup;
  /** In place of `send`, after `send --delay none`: `lib/email.ts` alone. */
  sendOnly?: true;
}

export interface ManifestEntry {
  hash: string;
  policy: Policy;
}

/** Whether upgrades keep a file with this policy up to date, and remove it when it is no longer needed. */
export const isOurs = (policy: Policy): boolean => ["generated", "vendored", "derived"].includes(policy);

/** The copy of this tool that wrote the code. Another fingerprint means that an upgrade is waiting. */
export interface Generator {
  version: string;
  fingerprint: string;
}

/** The fingerprint after an upgrade that left a conflict. */
export const UNFINISHED = "unfinished";

export const EDITED_VENDOR_HINT =
  "To keep the edit, run `email-automater eject`. To drop it, run `email-automater upgrade --force`.";

export interface Manifest {
  version: number;
  generator?: Generator;
  setup: Setup;
  files: Record<string, ManifestEntry>;
  /** In a vendored host, the text of each wiring file as it was generated. A merge starts from these. */
  originals?: string[] | undefined;
}

/** With the marks inside it: `auth/reset` and `auth-reset` are two names. */
const WORD = /[\p{L}\p{N}]+(?:[-_.:/+@]+[\p{L}\p{N}]+)*/gu;

/** What a formatter leaves alone: the words, in order but for the imports. */
function wordsOf(text: string): string {
  const lines = text.split("\n").map((line) => line.match(WORD)?.join(" ") ?? "");
  const isImport = (line: string): boolean => line.startsWith("import ");
  return [...lines.filter(isImport).sort(), ...lines.filter((line) => line && !isImport(line))].join(" ");
}

/** The fingerprint of a file's text. A derived file's ignores formatting. */
export function hashOf(text: string, policy: Policy): string {
  const essence = policy === "derived" ? wordsOf(text) : text;
  return createHash("sha256").update(essence).digest("hex").slice(0, 32);
}

// Checked by hand, because `status` reads it and has no time to load zod.
function isManifest(json: unknown): json is Manifest {
  if (!isRecord(json) || !isRecord(json.setup) || !isRecord(json.files)) return false;
  const { layout, provider, components } = json.setup;
  const texts = isRecord(layout) && [layout.templates, layout.runtime, layout.lib, provider, components];
  return (
    typeof json.version === "number" &&
    texts !== false &&
    texts.every((text) => typeof text === "string") &&
    Object.values(json.files).every((entry) => isRecord(entry) && typeof entry.hash === "string")
  );
}

export function readManifest(root: string): Manifest | undefined {
  const file = readTextFile(join(root, MANIFEST_FILE));
  if (!file) return undefined;
  const json = parseJson(file.text, MANIFEST_FILE);
  if (isRecord(json) && Number(json.version) > MANIFEST_VERSION) {
    const message = `${MANIFEST_FILE} was written by a newer email-automater (format ${json.version}).`;
    throw new EmailError("newer_manifest", message, "Update email-automater.");
  }
  if (isManifest(json)) return json;
  const hint = "Restore it from version control, or delete it and run init again.";
  throw new EmailError("invalid_manifest", `${MANIFEST_FILE} is not a manifest that we wrote.`, hint);
}
