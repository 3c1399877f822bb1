import {
  ENGINES,
  idOf,
  PROVIDERS,
  type Recommendation,
  type ScanResult,
  type Template,
} from "../../core/scanner/index.js";

/** Names come from the app, so remove line breaks and terminal control characters. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

function section(title: string, lines: string[], whenEmpty?: string): string[] {
  if (lines.length === 0 && whenEmpty === undefined) return [];
  return ["", `### ${title}`, "", ...(lines.length > 0 ? lines : [whenEmpty ?? ""])];
}

const numbered = (lines: string[]): string[] => lines.map((line, index) => `${index + 1}. ${oneLine(line)}`);
const bulleted = (lines: string[]): string[] => lines.map((line) => `- ${oneLine(line)}`);

function templateLine({ name, file, line, variables }: Template): string {
  return `${name} — ${file}${line ? `:${line}` : ""} (${variables.length > 0 ? `vars: ${variables.join(", ")}` : "no vars"})`;
}

function recommendationLines({ message, automation }: Recommendation): string[] {
  return [
    ...bulleted([message]),
    ...(automation ? ["", "  ```json", `  ${JSON.stringify(automation)}`, "  ```", ""] : []),
  ];
}

const NOTHING_FOUND = [
  `No code that sends mail was found. Looked for: ${PROVIDERS.map(({ name }) => name).join(", ")}, by SDK or by HTTP.`,
  `Looked for templates in ${ENGINES.flatMap(({ extensions }) => extensions).join(", ")} files, React Email components and strings.`,
  "If the app sends through a function of its own, name it with `--sender NAME`. If its mail code or templates are ignored or oddly placed, add `--include GLOB`.",
].join("\n");

export function report({
  providers,
  templates,
  triggers,
  unreached,
  recommendations,
  skipped,
}: ScanResult): string {
  const names = new Map(templates.map((template) => [idOf(template), `"${template.name}"`]));
  const what = (sends: string[], plainText = false): string =>
    sends
      .map(
        (id) =>
          names.get(id) ??
          (id === "inline"
            ? `inline ${plainText ? "text" : "HTML"}`
            : id
                .replace(/^hosted:(.*)$/, `the provider's template "$1"`)
                .replace(/^hosted$/, "a template kept by the provider")),
      )
      .join(", ");
  const sendsSome = triggers.length + unreached.length > 0;
  return [
    "## Email Exploration Report",
    ...section(
      "Provider",
      bulleted(
        providers.map(
          ({ name, file, line, env }) =>
            `${name} — ${file}:${line}${env.length > 0 ? ` (env: ${env.join(", ")})` : ""}`,
        ),
      ),
      sendsSome ? "None that is known: the app sends through code of its own." : NOTHING_FOUND,
    ),
    ...section(`Templates Found (${templates.length})`, numbered(templates.map(templateLine)), "None."),
    ...section(
      `Trigger Points (${triggers.length})`,
      numbered(
        triggers.map(({ kind, label, sends, plainText, via, file, line }) => {
          const name = kind === "route" || kind === "other" ? label : `${kind} ${label}`;
          return `${name} → sends ${what(sends, plainText)}${via ? ` via ${via.join(", ")}` : ""} (${file}:${line})`;
        }),
      ),
      "None.",
    ),
    ...section(
      `Unreached Senders (${unreached.length})`,
      numbered(
        unreached.map(
          ({ name, sends, plainText, file, line }) =>
            `${name} → sends ${what(sends, plainText)} (${file}:${line})`,
        ),
      ),
    ),
    ...section("Recommendations", recommendations.flatMap(recommendationLines), "None."),
    ...section(
      `Skipped (${skipped.length})`,
      bulleted(skipped.map(({ file, reason }) => `${file}: ${reason}`)),
    ),
  ]
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trimEnd();
}
