import type { Migration, Replacement } from "../../core/migrate/index.js";
import type { ScanResult, Skipped } from "../../core/scanner/index.js";

function lines({
  file,
  output,
  status,
  samples,
  unconverted,
  reason,
  layout,
  standIns,
  notes,
}: Migration): string[] {
  const detail =
    status === "proven"
      ? ` on ${samples} samples${standIns.length > 0 ? `, with a stub for ${standIns.join(", ")}, which the caller passes` : ""}`
      : status === "partial"
        ? `, ${unconverted.length} marked`
        : "";
  return [
    `- ${file}${output ? ` → ${output}` : ""}: ${status}${detail}`,
    ...(layout ? [`  Inside the layout ${layout}.`] : []),
    ...[...(reason ? [reason] : []), ...notes].map((text) => `  ${text}`),
    ...unconverted.map((mark) => `  ${mark.file}:${mark.line}: ${mark.reason}`),
  ];
}

function callLines(call: Replacement): string {
  const { file, line, replacement, missing, proven, choices, notes } = call;
  const cautions = [
    !proven && "not proven: don't apply it yet",
    choices > 1 && `one of ${choices} that this call chooses among: keep the choice`,
    missing.length > 0 && `find a value for ${missing.join(", ")}`,
    ...notes,
  ].filter(Boolean);
  return `- ${file}:${line}${cautions.length > 0 ? ` (${cautions.join("; ")})` : ""}\n  ${call.import}\n  ${replacement}`;
}

function skippedSection(skipped: Skipped[]): string[] {
  if (skipped.length === 0) return [];
  return [
    `### Skipped (${skipped.length})`,
    skipped.map(({ file, reason }) => `- ${file}: ${reason}`).join("\n"),
  ];
}

export function nothingToDo(
  { triggers, unreached, templates }: ScanResult,
  skipped: Skipped[],
): { text: string; next: string } {
  const isInCode =
    [...triggers, ...unreached].some(({ sends }) => sends.includes("inline")) ||
    templates.some(({ line, engine }) => line !== undefined && engine !== "react");
  const inCode =
    "This app has mail that is written in its code: make each a template with `email-automater template NAME`. ";
  return {
    text: [
      "There is no Handlebars, EJS, Pug, MJML or HTML mail template to migrate.",
      ...skippedSection(skipped),
    ].join("\n\n"),
    next: `${isInCode ? inCode : ""}If the scan missed a template file, name it: \`email-automater explore migrate FILE\`.`,
  };
}

export function reportText(migrations: Migration[], skipped: Skipped[], calls: Replacement[]): string {
  const proven = migrations.filter(({ status }) => status === "proven").length;
  return [
    "## Email Migration Report",
    `### Templates (${proven} of ${migrations.length} proven)`,
    migrations.flatMap(lines).join("\n"),
    ...skippedSection(skipped),
    ...(calls.length > 0 ? [`### Call Sites (${calls.length})`, calls.map(callLines).join("\n")] : []),
  ].join("\n\n");
}
