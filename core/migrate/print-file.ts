import { format } from "prettier";
import { slotsOf } from "../scanner/engines/form.js";
import type { PrintContext } from "./print-expr.js";
import { partKey, singleExpression } from "./print-jsx.js";
import { declared } from "./print-text.js";
import { previewCode } from "./samples.js";
import { keyText, memberTexts, type Shape } from "./shape.js";
import type { Unit } from "./units.js";

export interface Component {
  name: string;
  unit: Unit;
  props: Shape;
  printing: PrintContext;
  /** Undefined for a part. */
  template?: { subject: string | undefined; isUnfinished: boolean };
}

/** A component and its props, without the imports, which printing it collects. */
export function componentCode({ name, unit, props, printing, template }: Component): string {
  const { names } = printing;
  const keyOf = (prop: string): string => (template ? prop : partKey(prop));
  const result = singleExpression(unit.body.nodes, printing);
  const variables = declared(unit.body.lets, printing);
  const slots = slotsOf(unit.pieces);
  const fields = new Map(
    [...props.fields].filter(([prop]) => !slots.includes(prop)).map(([prop, shape]) => [keyOf(prop), shape]),
  );
  const members = [
    ...memberTexts({ ...props, fields }, !template),
    ...slots.map(
      (slot) =>
        `${keyText(keyOf(slot))}?: ${printing.imported("react", "type ReactNode").slice("type ".length)};`,
    ),
  ];
  const taken = [...new Set([...props.fields.keys(), ...slots])]
    .filter((prop) => names.used.has(prop))
    .map((prop) =>
      names.peek(prop) === keyOf(prop) ? keyOf(prop) : `${keyText(keyOf(prop))}: ${names.peek(prop)}`,
    );
  const type = `${name}Props`;
  const parameter =
    members.length === 0 ? "" : `${taken.length > 0 ? `{ ${taken.join(", ")} }` : "_props"}: ${type}`;
  const isElement = result.startsWith("<");
  printing.imported("react", "type ReactElement");
  return [
    members.length > 0 && `export interface ${type} {\n${members.join("\n")}\n}`,
    template?.subject !== undefined && `export const subject = ${JSON.stringify(template.subject)};`,
    template?.isUnfinished &&
      "// Production refuses to send this. Remove the line once each TODO(migrate) is done.\nexport const placeholder = true;",
    `export ${template ? "default " : ""}function ${name}(${parameter}): ReactElement {${variables} return (${isElement ? result : `<>{${result}}</>`});}`,
    template &&
      `${name}.PreviewProps = ${previewCode(props)}${members.length > 0 ? ` satisfies ${type}` : ""};`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function importLines(imports: Map<string, Set<string>>): string {
  const order = (from: string): string => `${from.startsWith(".") ? 1 : 0}${from}`;
  const bare = (name: string): string => name.replace("type ", "");
  return [...imports]
    .sort(([a], [b]) => (order(a) < order(b) ? -1 : 1))
    .map(([from, names]) => {
      const list = [...names].sort((a, b) => bare(a).localeCompare(bare(b)));
      const clause = list.every((name) => name !== bare(name))
        ? `type { ${list.map(bare).join(", ")} }`
        : `{ ${list.join(", ")} }`;
      return `import ${clause} from ${JSON.stringify(from)};`;
    })
    .join("\n");
}

export function formatted(code: string): Promise<string> {
  return format(code, { parser: "babel-ts", printWidth: 110, embeddedLanguageFormatting: "off" });
}
