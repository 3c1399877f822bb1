import { realpathSync } from "node:fs";
import { PLACEHOLDER, readPath } from "../../scaffolds/runtime/mail/data.js";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import type { Props } from "../../scaffolds/runtime/mail/template.js";
import { hostPath } from "../host/paths.js";
import { readTextFile } from "../host/text-file.js";
import type { TemplateFile } from "../templates/list.js";
import { type LoadedTemplate, loadTemplate } from "../templates/load.js";
import { type Fault, type Finding, lineAt } from "./finding.js";
import { readMail } from "./mail/document.js";
import { MAIL_RULES } from "./mail/index.js";

interface Source {
  /** From the host's root. */
  file: string;
  text: string;
}

/** These are about what the author wrote. Where no line holds it, a package did, or it was meant. */
const NEED_A_LINE = ["missing-alt", "unstyled-class"];

function readSources(root: string, files: string[]): Source[] {
  return files.map((file) => ({ file: hostPath(root, file), text: readTextFile(file)?.text ?? "" }));
}

/** `email-check-ignore` with codes after it, in a comment, silences them for that whole file. */
function silences({ text }: Source, code: string): boolean {
  return [...text.matchAll(/email-check-ignore:?([ \w,-]*)/g)].some(([, codes = ""]) =>
    codes.split(/[ ,]/).includes(code),
  );
}

function locate(sources: Source[], clues: Fault["clues"]): { source: Source; line: number } | undefined {
  for (const clue of clues) {
    for (const source of sources) {
      const offset = typeof clue === "string" ? source.text.indexOf(clue) : source.text.search(clue);
      if (offset >= 0) return { source, line: lineAt(source.text, offset) };
    }
  }
  return undefined;
}

/** Gives a fault its file and line among a template's sources, the template first. Nothing, if it is silenced. */
function trace({ clues, ...fault }: Fault, sources: Source[]): Finding[] {
  const found = locate(sources, clues);
  if (!found && NEED_A_LINE.includes(fault.code)) return [];
  const place = found ?? locate(sources, [/^export default/m, ""]);
  const silenced = [sources[0], place?.source].some((source) => source && silences(source, fault.code));
  return place && !silenced ? [{ ...fault, file: place.source.file, line: place.line }] : [];
}

/** What the checks of a config need to know about a template that renders. */
export interface TemplateFacts {
  required: readonly string[];
  hasSubject: boolean;
  showsUnsubscribe: boolean;
}

const UNSUBSCRIBE_URL = "https://unsubscribe.invalid/check";

async function faultsWith(template: LoadedTemplate, props: Props): Promise<Fault[]> {
  const mail = readMail(await template.render(props), props);
  return MAIL_RULES.flatMap((rule) => rule(mail));
}

function subjectFaults({ subject = "", previewProps, required }: LoadedTemplate): Fault[] {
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

function isFirstOfItsKind({ message }: Fault, index: number, faults: Fault[]): boolean {
  return faults.findIndex((other) => other.message === message) === index;
}

/** Renders with all the preview props, then with only the required ones, which is when defaults show. */
async function inspect(
  template: LoadedTemplate,
  root: string,
): Promise<{ findings: Finding[]; facts: TemplateFacts }> {
  const { previewProps, required, subject } = template;
  const least = Object.fromEntries(required.map((name) => [name, previewProps[name]]));
  const faults = [
    ...subjectFaults(template),
    ...(await faultsWith(template, previewProps)),
    // Types can hide what is required, so a failure here proves nothing.
    ...(await faultsWith(template, least).catch(() => [])),
  ];
  const { html } = await template.render({ ...previewProps, unsubscribeUrl: UNSUBSCRIBE_URL });
  const sources = readSources(realpathSync(root), template.sources);
  return {
    findings: faults.filter(isFirstOfItsKind).flatMap((fault) => trace(fault, sources)),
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
    // Nothing is known against it, so the config's checks add nothing to this finding.
    return {
      findings: [finding],
      facts: { required: options.required, hasSubject: true, showsUnsubscribe: true },
    };
  }
}
