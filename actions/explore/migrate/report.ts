import type { CallSite, Place } from "../result.js";
import { keyText } from "./shape.js";

export const STATUSES = ["proven", "unproven", "partial", "failed"] as const;

export interface Migration {
  file: string;
  engine: string;
  /** `unproven` is wholly converted, but not shown to be the same. `partial` holds marks. `failed` has no new file. */
  status: (typeof STATUSES)[number];
  name?: string;
  output?: string;
  /** A layout that the template doesn't name, and that was taken to be around it. */
  layout?: string;
  props: string[];
  /** How many samples gave the same document. */
  samples: number;
  unconverted: (Place & { reason: string })[];
  reason?: string;
}

export interface Replacement extends Place {
  template: string;
  replacement: string;
}

/** The `sendEmail` line for each call that sends a migrated template. What the scan couldn't trace is left as a name to fill in. */
export function replacements(callSites: CallSite[], migrations: Migration[]): Replacement[] {
  return callSites.flatMap(({ file, line, templateFile, to, subject, data }) => {
    const { name, props = [] } = migrations.find((migration) => migration.file === templateFile) ?? {};
    if (name === undefined) return [];
    const named = props.map((prop) => (keyText(prop) === prop ? prop : `${keyText(prop)}: undefined`));
    const given = props.length === 0 ? "{}" : (data ?? `{ ${named.join(", ")} }`);
    const fields = [
      ["to", to ?? "to"],
      ["template", JSON.stringify(name)],
      ["props", given],
      ["subject", subject],
    ];
    const written = fields.flatMap(([key, value]) =>
      value === undefined ? [] : [key === value ? key : `${key}: ${value.replace(/\s*\n\s*/g, " ")}`],
    );
    return [{ file, line, template: name, replacement: `await sendEmail({ ${written.join(", ")} });` }];
  });
}

function lines({ file, output, status, samples, unconverted, reason, layout }: Migration): string[] {
  const detail =
    status === "proven"
      ? ` on ${samples} samples`
      : status === "partial"
        ? `, ${unconverted.length} marked`
        : "";
  return [
    `- ${file}${output ? ` → ${output}` : ""}: ${status}${detail}`,
    ...(layout ? [`  Inside the layout ${layout}.`] : []),
    ...(reason ? [`  ${reason}`] : []),
    ...unconverted.map((mark) => `  ${mark.file}:${mark.line}: ${mark.reason}`),
  ];
}

export function reportText(migrations: Migration[], calls: Replacement[]): string {
  const proven = migrations.filter(({ status }) => status === "proven").length;
  const sites = calls.map(({ file, line, replacement }) => `- ${file}:${line}\n  ${replacement}`);
  return [
    "## Email Migration Report",
    `### Templates (${proven} of ${migrations.length} proven)`,
    migrations.flatMap(lines).join("\n"),
    ...(calls.length > 0 ? [`### Call Sites (${calls.length})`, sites.join("\n")] : []),
  ].join("\n\n");
}
