import { posix } from "node:path";
import { readConfigSource } from "../../../core/host/config/read.js";
import { importExtension } from "../../../core/host/detect/module-system.js";
import { jsxPragma } from "../../../core/host/generate/copy.js";
import type { Host } from "../../../core/host/host.js";
import { importPath } from "../../../core/host/paths.js";
import { applyPlan } from "../../../core/host/plan/apply.js";
import { inHostLanguage } from "../../../core/host/plan/language.js";
import type { FileChange } from "../../../core/host/plan/plan.js";
import { MAX_FILE_BYTES } from "../../../core/host/text-file.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { ContentNode, Saved, SaveRequest } from "../../compose/document.js";
import { elementsOf, variablesIn, variableText } from "../../compose/markup.js";
import { resolveAddresses } from "./addresses.js";
import { etagOf, filesOf, fingerprint, type MailFiles, readStored, templateState } from "./files.js";
import type { Layout } from "./layout.js";
import { printTemplate } from "./print-template.js";

const isBlob = (address: unknown): boolean => typeof address === "string" && /^\s*blob:/i.test(address);
const containsBlob = ({ attrs, marks = [], content = [] }: ContentNode): boolean =>
  isBlob(attrs?.src) || isBlob(attrs?.href) || [...marks, ...content].some(containsBlob);

function refuseBlobs({ document, markup }: SaveRequest): void {
  const inMarkup = elementsOf(markup).some(({ props }) => isBlob(props.src) || isBlob(props.href));
  if (!inMarkup && !document.content.some(containsBlob)) return;
  const message = "The mail contains a blob: URL, which works only in this browser tab.";
  throw new EmailError("blob_address", message, "Upload that image, or remove the URL.");
}

function wordingWarnings({ document, markup }: SaveRequest): string[] {
  const inSubject = [...document.subject.matchAll(/\{\{[^{}]*\|[^{}]*\}\}/g)];
  const texts = elementsOf(markup).flatMap(({ tag, children }) =>
    tag === "pre" || tag === "code" ? [] : children,
  );
  const [literal] = texts.flatMap((text) => (typeof text === "string" ? variablesIn(text) : []));
  return [
    ...inSubject.map(
      ([whole]) => `A variable in a subject can't have a fallback, so ${whole} won't be filled.`,
    ),
    ...(literal
      ? [`${variableText(literal)} is text, and will be sent unchanged. Type it again to make it a variable.`]
      : []),
  ];
}

async function refuseOverwrite(host: Host, files: MailFiles, { etag, replace }: SaveRequest): Promise<void> {
  const stored = readStored(host, files);
  if (stored.document && stored.etag !== etag && !replace.includes("document")) {
    const hint = "Saving replaces that version with the one in this page.";
    throw new EmailError("stale", `${files.document} has changed since you began these edits.`, hint);
  }
  const state = await templateState(host, files, stored);
  if ((state === "edited" || state === "foreign") && !replace.includes("template")) {
    const fact = state === "edited" ? "has been edited by hand" : "was not made in the composer";
    throw new EmailError("hand_written", `${files.template} ${fact}.`, "Saving replaces all of its code.");
  }
}

async function planTemplate(
  host: Host,
  files: MailFiles,
  layout: Layout,
  request: SaveRequest,
): Promise<FileChange> {
  const { document, markup } = request;
  const content = await printTemplate({
    name: files.name,
    document,
    markup,
    brandColor: document.theme.accent ? undefined : layout.brandColor,
    imports: {
      components: host.components,
      layout: importPath(files.planned, layout.path, importExtension(host)),
      pragma: jsxPragma(host, files.planned),
    },
  });
  // The manifest doesn't list it, so no other command changes it.
  const planned: FileChange = { path: files.planned, content, policy: "merged" };
  const [file = planned] = (await inHostLanguage(host, { files: [planned] })).files;
  if (file.path === files.template) return file;
  const hint = `Rename it, or choose another name. The composer writes ${posix.basename(file.path)}.`;
  throw new EmailError("conflict", `${files.template} already has that name.`, hint);
}

/** Writes the document and its template, or neither. */
export async function saveMail(host: Host, layout: Layout, env: Env, request: SaveRequest): Promise<Saved> {
  readConfigSource(host.root);
  refuseBlobs(request);
  const files = filesOf(host, request.name);
  const warnings = [
    ...layout.warnings,
    ...resolveAddresses(request.markup, env),
    ...wordingWarnings(request),
  ];
  const template = await planTemplate(host, files, layout, request);
  const stored = { ...request.document, templateHash: await fingerprint(template.content) };
  const content = `${JSON.stringify(stored, null, 2)}\n`;
  if ([content, template.content].some((text) => Buffer.byteLength(text) > MAX_FILE_BYTES)) {
    throw new EmailError(
      "too_large",
      "The mail's file would be larger than 5 MB.",
      "Split it into several mails.",
    );
  }
  await refuseOverwrite(host, files, request);
  await applyPlan(host, {
    files: [...layout.files, template, { path: files.document, content, policy: "merged" }],
  });
  return { etag: etagOf(stored), path: template.path, warnings };
}
