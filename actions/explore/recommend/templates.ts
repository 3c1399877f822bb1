import { engineOf } from "../engines/index.js";
import type { Recommendation, ScanResult, Template } from "../result.js";
import { idOf } from "../templates/catalogue.js";

type Found = Pick<ScanResult, "templates" | "triggers" | "unreached">;

function where({ file, line }: Template): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function conversions({ templates }: Found): Recommendation[] {
  const older = templates.filter(({ engine }) => engine !== "react");
  const files = older.filter(({ file, line }) => line === undefined && engineOf(file));
  const count = files.length === 1 ? "1 template" : `${files.length} templates`;
  const together = `Convert ${count} to React Email, with proof that each renders the same: \`email-automater explore migrate\`.`;
  return [
    ...(files.length > 0 ? [{ code: "convert" as const, message: together }] : []),
    ...older
      .filter((template) => !files.includes(template))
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

export function unusedTemplates({ templates, triggers, unreached }: Found): Recommendation[] {
  const sent = new Set(triggers.flatMap(({ sends }) => sends));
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
