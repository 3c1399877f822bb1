import { formatCode } from "../../../core/host/generate/format.js";
import { componentName } from "../../../core/host/words.js";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import type { MailDocument } from "../../compose/document.js";
import type { Markup } from "../../compose/markup.js";
import { samplesOf } from "../../compose/samples.js";
import { type Shape, shapeOf } from "../../compose/shape.js";
import { type Binding, freeName, printAttribute, printFilled } from "./print-expression.js";
import { type BodyNeeds, printMarkup } from "./print-markup.js";

export interface TemplateParts {
  name: string;
  document: MailDocument;
  markup: Markup[];
  /** Where a style has this colour, it is written as `brand.color`. */
  brandColor: string | undefined;
  imports: { components: string; layout: string; pragma: string };
}

const UNSUBSCRIBE: Shape = { kind: "text", required: false, address: true, fields: new Map() };

function printType(shape: Shape, samples: unknown[]): string {
  if (shape.kind === "flag") return "boolean";
  if (shape.item) {
    const item = shape.item.kind === "flag" ? "unknown" : printType(shape.item, samples.flat());
    return `(${item})[]`;
  }
  if (shape.kind === "text") {
    const numbers = samples.length > 0 && samples.every((sample) => /^-?\d+(\.\d+)?$/.test(String(sample)));
    return numbers && !shape.address ? "string | number" : "string";
  }
  const fields = [...shape.fields].map(([name, field]) => {
    const own = samples.map((sample) => (isRecord(sample) ? sample[name] : undefined));
    return `${name}${field.required ? "" : "?"}: ${printType(field, own)};`;
  });
  return `{ ${fields.join(" ")} }`;
}

function printStyles(
  { styles }: BodyNeeds,
  brandColor: string | undefined,
): { code: string; usesBrand: boolean } {
  let usesBrand = false;
  const entries = [...styles].map(([json, name]) => {
    const declarations = Object.entries(JSON.parse(json)).map(([property, value]) => {
      usesBrand ||= value === brandColor;
      return `${JSON.stringify(property)}: ${value === brandColor ? "brand.color" : JSON.stringify(value)}`;
    });
    return `${name}: { ${declarations.join(", ")} }`;
  });
  const code = `const styles = {\n${entries.join(",")} } satisfies Record<string, CSSProperties>;`;
  return { code: entries.length > 0 ? code : "", usesBrand };
}

/** The text of `NAME.tsx`. It imports only React, React Email and the layout. */
export function printTemplate({
  name,
  document,
  markup,
  brandColor,
  imports,
}: TemplateParts): Promise<string> {
  const shape = shapeOf(markup, document);
  const samples = samplesOf(shape, document.samples);
  const props = { ...shape, fields: new Map(shape.fields).set("unsubscribeUrl", UNSUBSCRIBE) };
  const bindings = new Map<string, Binding>();
  for (const [prop, field] of props.fields) {
    const others = [...props.fields.keys()].filter((other) => other !== prop);
    const code = freeName(prop, [...others, ...[...bindings.values()].map((binding) => binding.code)]);
    bindings.set(prop, { code, shape: field, used: prop === "unsubscribeUrl" });
  }
  const scope = { bindings, known: [] };
  const needs: BodyNeeds = { components: new Set(), fragment: false, styles: new Map() };
  const preview =
    document.previewText && printAttribute("previewText", printFilled(document.previewText, scope));
  const body = printMarkup(markup, scope, needs);
  const styles = printStyles(needs, brandColor);
  const taken = [...bindings].flatMap(([prop, { code, used }]) =>
    used ? (prop === code ? prop : `${prop}: ${code}`) : [],
  );
  const component = componentName(name);
  const types = [...(styles.code ? ["CSSProperties"] : []), "ReactElement"];
  const fromReact = needs.fragment
    ? `{ ${types.map((type) => `type ${type}`).toSpliced(-1, 0, "Fragment")} }`
    : `type { ${types} }`;
  const source = [
    `${imports.pragma}// Made in the composer, from ${name.split("/").at(-1)}.compose.json. The composer asks before it overwrites your edits.`,
    `import ${fromReact} from "react";`,
    ...(needs.components.size > 0
      ? [`import { ${[...needs.components].sort()} } from ${JSON.stringify(imports.components)};`]
      : []),
    `import { BaseLayout${styles.usesBrand ? ", brand" : ""} } from ${JSON.stringify(imports.layout)};\n`,
    `export interface ${component}Props ${printType(props, [samples])}\n`,
    `export const subject = ${JSON.stringify(document.subject)};\n`,
    `export default function ${component}({ ${taken} }: ${component}Props): ReactElement {`,
    `return <BaseLayout ${preview} unsubscribeUrl={unsubscribeUrl}>${body}</BaseLayout>;`,
    "}\n",
    `${component}.PreviewProps = ${JSON.stringify(samples)} satisfies ${component}Props;\n`,
    styles.code,
  ];
  return formatCode(source.join("\n"), "template.tsx");
}
