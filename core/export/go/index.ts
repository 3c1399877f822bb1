import { readScaffold } from "../../host/generate/scaffold-paths.js";
import type { Compiled } from "../compile.js";
import type { Delimiters } from "../document/parts.js";
import { exportedName, fieldNames, GENERATED } from "./names.js";
import { printStructs } from "./structs.js";
import { printGo } from "./template.js";

export const GO_RUNTIME = "email_automater.go";

/** A Go package is one flat folder. Underscores are avoided, because Go gives a meaning to `_test` and `_linux`. */
export const goStem = (name: string): string => name.replace(/[^\p{L}\p{Nd}]+/gu, "-").replace(/^-|-$/g, "");

export const goName = (name: string): string => exportedName(name, "Email");

export function goRuntime(packageName: string): string {
  const source = readScaffold(`export/${GO_RUNTIME}`);
  return `${GENERATED}\n\n${source.replace(/(?<=[Pp]ackage )emails/g, packageName)}`;
}

/** One template's files. `others` are all the templates' names, which nested types must not clash with. */
export function goFiles(
  mail: Compiled,
  packageName: string,
  delimiters: Delimiters,
  others: string[],
): Record<string, string> {
  const [base, stem] = [goName(mail.name), goStem(mail.name)];
  const { pointers, ...templates } = printGo(mail, mail.props, delimiters);
  const names = fieldNames(mail.props);
  const required = [...mail.props.fields]
    .filter(([, { shape, optional }]) => !optional && shape.is === "string")
    .map(([key]) => JSON.stringify(names.get(key)));
  const embedded = [
    { variable: `subject${base}`, file: `${stem}.subject.tmpl`, source: templates.subject },
    { variable: `html${base}`, file: `${stem}.html.tmpl`, source: templates.html },
    { variable: `text${base}`, file: `${stem}.txt.tmpl`, source: templates.text },
  ];
  const settings = [mail.name, ...delimiters].map((text) => JSON.stringify(text));
  const blocks = [
    GENERATED,
    `package ${packageName}`,
    'import _ "embed"',
    ...printStructs(base, mail, pointers, others.map(goName)),
    ...embedded.map(({ variable, file }) => `//go:embed ${file}\nvar ${variable} string`),
    `var template${base} = parseMail(${[...settings, ...embedded.map(({ variable }) => variable), ...required].join(", ")})`,
    [
      `// Render${base} renders the template ${JSON.stringify(mail.name)}. It is safe for concurrent use.`,
      `func Render${base}(props ${base}Props) (Message, error) {`,
      `\treturn template${base}.render(props)`,
      "}",
    ].join("\n"),
  ];
  return {
    [`${stem}.go`]: `${blocks.join("\n\n")}\n`,
    ...Object.fromEntries(embedded.map(({ file, source }) => [file, source])),
  };
}
