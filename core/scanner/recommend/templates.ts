import { posix } from "node:path";
import { plural } from "../../host/words.js";
import { engineOf } from "../engines/index.js";
import type { Recommendation, ScanResult, Template } from "../result.js";
import { type Codebase, packageDirOf } from "../source/codebase.js";
import { originOf } from "../source/generated.js";
import { idOf } from "../templates/catalogue.js";

type Found = Pick<ScanResult, "templates" | "triggers" | "unreached">;

function where({ file, line }: Template): string {
  return line === undefined ? file : `${file}:${line}`;
}

function sentIds({ triggers, unreached }: Found): Set<string> {
  return new Set([...triggers, ...unreached].flatMap(({ sends }) => sends));
}

/** Maps each migrated template's file to its component's file. */
export function migratedIn(codebase: Codebase): Map<string, string> {
  return new Map(
    [...codebase.sources].flatMap(([file, text]): [string, string][] => {
      const origin = text.includes("// Migrated from ") ? originOf(text) : undefined;
      return origin ? [[posix.join(packageDirOf(codebase, file), origin), file]] : [];
    }),
  );
}

/** `migrated` maps an original to its component. A migration skips the unsent templates of nested packages. */
export function conversions(
  found: Found,
  migrated: Map<string, string>,
  isNested: (file: string) => boolean,
): Recommendation[] {
  const sent = sentIds(found);
  const isFile = ({ file, line }: Template): boolean => line === undefined && engineOf(file) !== undefined;
  const older = found.templates.filter(({ engine, file }) => engine !== "react" && !migrated.has(file));
  const files = older.filter(
    (template) => isFile(template) && (sent.has(template.file) || !isNested(template.file)),
  );
  const count = plural(files.length, "template");
  const together = `Convert ${count} to React Email, with proof that each renders the same: \`email-automater explore migrate\`.`;
  return [
    ...(files.length > 0 ? [{ code: "convert" as const, message: together }] : []),
    ...[...migrated]
      .filter(([file]) => sent.has(file))
      .map(
        ([file, component]): Recommendation => ({
          code: "switch",
          file,
          message: `${file} is migrated, but the code still sends the original. Send ${component} with sendEmail instead.`,
        }),
      ),
    ...older
      .filter((template) => !isFile(template))
      .map(
        (template): Recommendation => ({
          code: "convert",
          file: template.file,
          ...(template.line && { line: template.line }),
          message: `Rewrite "${template.name}" (${where(template)}) as a React Email template: \`email-automater template NAME\`.`,
        }),
      ),
  ];
}

export function inlineMail({ triggers }: Found): Recommendation[] {
  const inline = triggers.filter(({ sends }) => sends.includes("inline"));
  return [...new Map(inline.map((trigger) => [`${trigger.file}:${trigger.line}`, trigger])).values()].map(
    ({ label, file, line }) => ({
      code: "inline",
      file,
      line,
      message: `The mail of ${label} is written inline (${file}:${line}). Make it a template, which can be previewed and escapes its data.`,
    }),
  );
}

export function unusedTemplates(
  found: Found,
  automated: string[],
  migrated: Map<string, string>,
): Recommendation[] {
  const { templates, triggers, unreached } = found;
  const inUse = sentIds(found);
  const awaited = [...migrated].flatMap(([file, component]) => (inUse.has(file) ? [component] : []));
  const sent = new Set([...triggers.flatMap(({ sends }) => sends), ...automated, ...awaited]);
  return templates
    .filter((template) => !sent.has(idOf(template)))
    .map((template) => {
      const sender = unreached.find(({ sends }) => sends.includes(idOf(template)));
      const why = sender
        ? `is sent only by ${sender.name}, which no entry point was traced to`
        : "is not sent by any code that was found";
      return {
        code: "unused",
        file: template.file,
        ...(template.line && { line: template.line }),
        message: `"${template.name}" (${where(template)}) ${why}.`,
      };
    });
}
