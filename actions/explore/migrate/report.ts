import { messageOf } from "../../../scaffolds/runtime/errors.js";
import type { Place, Skipped } from "../result.js";
import type { Replacement } from "./call-sites.js";

export const STATUSES = ["proven", "unproven", "partial", "failed"] as const;

export interface Migration {
  file: string;
  engine: string;
  /** `unproven` is wholly converted, but not shown to be the same. `partial` holds marks. `failed` has no new file. */
  status: (typeof STATUSES)[number];
  name?: string;
  output?: string;
  /** The component's `subject` export. */
  subject?: string;
  /** A layout that the template doesn't name, and that was taken to be around it. */
  layout?: string;
  props: string[];
  required: string[];
  /** Props that are functions. The proof gave both sides a stand-in for each, and compared its arguments. */
  standIns: string[];
  /** How many samples gave the same document. */
  samples: number;
  unconverted: (Place & { reason: string })[];
  reason?: string;
  /** What is left for a person to do. */
  notes: string[];
}

const MAX_REASON_LENGTH = 400;

export function reasonOf(error: unknown): string {
  const message = error instanceof RangeError ? "It is nested too deeply." : messageOf(error);
  const [, missing] = /^Cannot find module '([^']+)'/.exec(message) ?? [];
  if (missing) return `The proof needs ${missing}. Install the app's packages, and run this again.`;
  return message.replace(/\s+/g, " ").slice(0, MAX_REASON_LENGTH);
}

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
      ? ` on ${samples} samples${standIns.length > 0 ? `, with a stand-in for ${standIns.join(", ")}, which the caller passes` : ""}`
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

function callLines({ file, line, replacement, missing, proven, choices }: Replacement): string {
  const cautions = [
    !proven && "not proven: don't apply it yet",
    choices > 1 && `one of ${choices} that this call chooses among: keep the choice`,
    missing.length > 0 && `find a value for ${missing.join(", ")}`,
  ].filter(Boolean);
  return `- ${file}:${line}${cautions.length > 0 ? ` (${cautions.join("; ")})` : ""}\n  ${replacement}`;
}

export function reportText(migrations: Migration[], skipped: Skipped[], calls: Replacement[]): string {
  const proven = migrations.filter(({ status }) => status === "proven").length;
  return [
    "## Email Migration Report",
    `### Templates (${proven} of ${migrations.length} proven)`,
    migrations.flatMap(lines).join("\n"),
    ...(skipped.length > 0
      ? [
          `### Skipped (${skipped.length})`,
          skipped.map(({ file, reason }) => `- ${file}: ${reason}`).join("\n"),
        ]
      : []),
    ...(calls.length > 0 ? [`### Call Sites (${calls.length})`, calls.map(callLines).join("\n")] : []),
  ].join("\n\n");
}
