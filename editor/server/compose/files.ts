// A composed mail's two files: where they are, and whether someone has changed them.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { writtenPath } from "../../../core/host/detect/language.js";
import type { Host } from "../../../core/host/host.js";
import { parseJson } from "../../../core/host/json.js";
import { hashOf } from "../../../core/host/manifest.js";
import { readTextFile } from "../../../core/host/text-file.js";
import { listTemplates, TEMPLATE_EXTENSIONS } from "../../../core/templates/list.js";
import { checkTemplateName } from "../../../core/templates/name.js";
import { jsonPath } from "../../../scaffolds/runtime/config/parse.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { DOCUMENT_VERSION, documentSchema, type MailDocument, type Opened } from "../../compose/document.js";

export interface MailFiles {
  name: string;
  /** Paths relative to the host. `planned` always ends in `.tsx`; `template` is the real file, which may be JavaScript. */
  document: string;
  planned: string;
  template: string;
}

export interface Stored {
  document: MailDocument | undefined;
  /** The fingerprint of the template that was saved with it. */
  templateHash: unknown;
  etag: string;
}

export const shortHash = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 20);

/** A hash that ignores the JSON's formatting. */
export const etagOf = (json: unknown): string => shortHash(JSON.stringify(json));

/** The file of this name in the templates folder, with any of a template's extensions. */
export function findSource(host: Host, name: string): string | undefined {
  const paths = TEMPLATE_EXTENSIONS.map((end) => posix.join(host.layout.templates, name + end));
  return paths.find((path) => existsSync(join(host.root, path)));
}

export function filesOf(host: Host, typed: string): MailFiles {
  const name = checkTemplateName(typed, join(host.root, host.layout.templates));
  const base = posix.join(host.layout.templates, name);
  const planned = `${base}.tsx`;
  return {
    name,
    document: `${base}.compose.json`,
    planned,
    template: findSource(host, name) ?? writtenPath(host, planned),
  };
}

export function readStored(host: Host, { document: path }: MailFiles): Stored {
  const text = readTextFile(join(host.root, path))?.text;
  if (text === undefined) return { document: undefined, templateHash: undefined, etag: "" };
  const json = parseJson(text, path);
  if (isRecord(json) && Number(json.version) > DOCUMENT_VERSION) {
    const message = `${path} was written by a newer email-automater (format ${json.version}).`;
    throw new EmailError("newer_document", message, "Update email-automater.");
  }
  const { data, error } = documentSchema.safeParse(json);
  if (!data) {
    const [issue] = error.issues;
    const message = `${path} is not a composer document: ${jsonPath(issue?.path ?? []) || "the file"}: ${issue?.message}.`;
    throw new EmailError(
      "invalid_document",
      message,
      "Correct the file, or restore it from version control.",
    );
  }
  const { templateHash, ...document } = data;
  return { document, templateHash, etag: etagOf(json) };
}

/** A hash that ignores the code's formatting, so that running the host's formatter doesn't count as an edit. */
export async function fingerprint(code: string): Promise<string> {
  const { formatCode } = await import("../../../core/host/generate/format.js");
  return shortHash(await formatCode(code, "template.tsx", { objectWrap: "collapse" }).catch(() => code));
}

export async function templateState(
  host: Host,
  files: MailFiles,
  stored: Stored,
): Promise<Opened["template"]> {
  const code = readTextFile(join(host.root, files.template))?.text;
  if (code === undefined) return "none";
  if (stored.document) return (await fingerprint(code)) === stored.templateHash ? "composed" : "edited";
  const entry = host.manifest?.files[files.template];
  const untouched = entry !== undefined && hashOf(code, entry.policy) === entry.hash;
  const templates = untouched ? listTemplates(join(host.root, host.layout.templates)) : [];
  return templates.some(({ name, placeholder }) => name === files.name && placeholder) ? "none" : "foreign";
}
