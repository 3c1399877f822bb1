import { ts } from "ts-morph";
import type { CallSite, Place } from "../result.js";
import { camelCase } from "./names.js";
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
  required: string[];
  /** How many samples gave the same document. */
  samples: number;
  unconverted: (Place & { reason: string })[];
  reason?: string;
}

export interface Replacement extends Place {
  template: string;
  replacement: string;
  /** Props that the line names, but that the call wasn't seen to pass. */
  missing: string[];
}

/** The keys of an object that is written out at the call. Undefined for any other code, or with a spread. */
function keysOf(data: string): string[] | undefined {
  if (!data.startsWith("{")) return undefined;
  const file = ts.createSourceFile("data.ts", `(${data})`, ts.ScriptTarget.Latest);
  const [statement] = file.statements;
  const wrapped = statement && ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const object = wrapped && ts.isParenthesizedExpression(wrapped) ? wrapped.expression : undefined;
  if (!object || !ts.isObjectLiteralExpression(object) || object.properties.some(ts.isSpreadAssignment))
    return undefined;
  return object.properties.map(({ name }) => (name && "text" in name ? name.text : ""));
}

/** Code with a comment or a template literal means something else on one line. */
function oneLine(code: string): string {
  return /(^|\s)\/\/|`[^`$]*\n[^`]*`/.test(code)
    ? code
    : code.replace(/\s*\n\s*/g, " ").replace(/, \}$/, " }");
}

/** The `sendEmail` line for each call that sends a migrated template. What the scan couldn't trace is left as a name to fill in. */
export function replacements(callSites: CallSite[], migrations: Migration[]): Replacement[] {
  return callSites.flatMap(({ file, line, templateFile, to = "to", subject, data }) => {
    const {
      name,
      props = [],
      required = [],
    } = migrations.find((migration) => migration.file === templateFile) ?? {};
    if (name === undefined) return [];
    const keys = data === undefined ? [] : keysOf(data);
    const isTraced = data !== undefined && (keys?.some((key) => props.includes(key)) ?? true);
    const missing = (isTraced ? required : props).filter((prop) => keys?.includes(prop) === false);
    const blanks = missing
      .map((prop) => (keyText(prop) === prop ? prop : `${keyText(prop)}: ${camelCase(prop)}`))
      .join(", ");
    const traced = isTraced && blanks ? data.replace("{", () => `{ ${blanks},`) : data;
    const given = isTraced ? traced : blanks ? `{ ${blanks} }` : "{}";
    const fields = Object.entries({ to, template: JSON.stringify(name), props: given, subject });
    const written = fields.flatMap(([key, value]) =>
      value === undefined ? [] : [key === value ? key : `${key}: ${oneLine(value)}`],
    );
    return [
      { file, line, template: name, replacement: `await sendEmail({ ${written.join(", ")} });`, missing },
    ];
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
  const sites = calls.map(
    ({ file, line, replacement, missing }) =>
      `- ${file}:${line}${missing.length > 0 ? ` (find a value for ${missing.join(", ")})` : ""}\n  ${replacement}`,
  );
  return [
    "## Email Migration Report",
    `### Templates (${proven} of ${migrations.length} proven)`,
    migrations.flatMap(lines).join("\n"),
    ...(calls.length > 0 ? [`### Call Sites (${calls.length})`, sites.join("\n")] : []),
  ].join("\n\n");
}
