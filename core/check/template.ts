import { realpathSync } from "node:fs";
import { PLACEHOLDER, readPath } from "../../scaffolds/runtime/mail/data.js";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import type { Props } from "../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../host/paths.js";
import { readTextFile } from "../host/text-file.js";
import type { TemplateFile } from "../templates/list.js";
import { type LoadedTemplate, loadTemplate } from "../templates/load.js";
import { type Finding, lineAt, type RawFinding } from "./finding.js";
import { readMail } from "./mail/document.js";
import { MAIL_RULES } from "./mail/index.js";

interface Source {
  /** From the host's root. */
  file: string;
  text: string;
}

/** These are dropped if no source line matches: the markup then came from a package, or was intended. */
const NEED_A_LINE = ["missing-alt", "unstyled-class"];

function readSources(root: string, files: string[]): Source[] {
  return files.map((file) => ({ file: hostPath(root, file), text: readTextFile(file)?.text ?? "" }));
}

/** A comment with `email-check-ignore` and a list of codes silences those codes for the whole file. */
function silences({ text }: Source, code: string): boolean {
  return [...text.matchAll(/email-check-ignore:?([ \w,-]*)/g)].some(([, codes = ""]) =>
    codes.split(/[ ,]/).includes(code),
  );
}

function locate(sources: Source[], clues: RawFinding["clues"]): { source: Source; line: number } | undefined {
  for (const clue of clues) {
    for (const source of sources) {
      const offset = typeof clue === "string" ? source.text.indexOf(clue) : source.text.search(clue);
      if (offset >= 0) return { source, line: lineAt(source.text, offset) };
    }
  }
  return undefined;
}

/** Finds the file and line among a template's sources, the template first. Empty if the finding is silenced. */
function withLocation({ clues, ...finding }: RawFinding, sources: Source[]): Finding[] {
  const found = locate(sources, clues);
  if (!found && NEED_A_LINE.includes(finding.code)) return [];
  const place = found ?? locate(sources, [/^export default/m, ""]);
  const silenced = [sources[0], place?.source].some((source) => source && silences(source, finding.code));
  return place && !silenced ? [{ ...finding, file: place.source.file, line: place.line }] : [];
}

/** What the checks of a config need to know about a template that renders. */
export interface TemplateFacts {
  required: readonly string[];
  hasSubject: boolean;
  showsUnsubscribe: boolean;
}

const UNSUBSCRIBE_URL = "https://unsubscribe.invalid/check";

async function mailFindings(template: LoadedTemplate, props: Props): Promise<RawFinding[]> {
  const mail = readMail(await template.render(props), props);
  return MAIL_RULES.flatMap((rule) => rule(mail));
}

function subjectFindings({ subject = "", previewProps, required }: LoadedTemplate): RawFinding[] {
  if (Object.keys(previewProps).length === 0) return [];
  return [...subject.matchAll(PLACEHOLDER)]
    .filter(([, path = ""]) => readPath(previewProps, path) === undefined && !required.includes(path))
    .map(([text]) => ({
      severity: "warning",
      code: "unfilled-placeholder",
      message: `The subject's ${text} is not among the template's PreviewProps, and leaves a gap without a value.`,
      hint: "Correct the name, or add it to PreviewProps.",
      clues: [text],
    }));
}

function isFirstOfItsKind({ message }: RawFinding, index: number, found: RawFinding[]): boolean {
  return found.findIndex((other) => other.message === message) === index;
}

/** Renders with all the preview props, and then with only the required ones, to check the defaults too. */
async function inspect(
  template: LoadedTemplate,
  root: string,
): Promise<{ findings: Finding[]; facts: TemplateFacts }> {
  const { previewProps, required, subject } = template;
  const least = Object.fromEntries(required.map((name) => [name, previewProps[name]]));
  const found = [
    ...subjectFindings(template),
    ...(await mailFindings(template, previewProps)),
    // Types can hide what is required, so a failure here proves nothing.
    ...(await mailFindings(template, least).catch(() => [])),
  ];
  const { html } = await template.render({ ...previewProps, unsubscribeUrl: UNSUBSCRIBE_URL });
  const sources = readSources(realpathSync(root), template.sources);
  return {
    findings: found.filter(isFirstOfItsKind).flatMap((finding) => withLocation(finding, sources)),
    facts: { required, hasSubject: Boolean(subject), showsUnsubscribe: html.includes(UNSUBSCRIBE_URL) },
  };
}

export async function checkTemplate(
  found: TemplateFile,
  options: { root: string; env: Env; required: readonly string[] },
): Promise<{ findings: Finding[]; facts: TemplateFacts }> {
  try {
    return await inspect(await loadTemplate(found, options), options.root);
  } catch (error) {
    if (!isEmailError(error)) throw error;
    const { file = hostPath(options.root, found.file), line } = error.details;
    const place = { file: String(file), line: typeof line === "number" ? line : undefined };
    const finding: Finding =
      error.code === "missing_props"
        ? {
            severity: "warning",
            code: "no-preview-props",
            ...place,
            message: `${error.message} So its mail can't be checked.`,
            hint: "Give it sample values in PreviewProps.",
          }
        : {
            severity: "error",
            code: error.message.includes("default export") ? "no-default-export" : "template-error",
            ...place,
            message: error.message.replace(/^\S+:\d+(:\d+)?: /, ""),
            hint: error.hint,
          };
    // Assume the best, so that the config's checks don't add findings about a broken template.
    return {
      findings: [finding],
      facts: { required: options.required, hasSubject: true, showsUnsubscribe: true },
    };
  }
}
