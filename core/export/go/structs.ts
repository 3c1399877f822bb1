import { allParts, type Parts } from "../document/parts.js";
import type { Field, ObjectShape, Shape } from "../props.js";
import { claim, fieldNames } from "./names.js";

type Row = [name: string, type: string, tag: string];

const SCALARS = { string: "string", number: "float64", boolean: "bool" };

/** Aligns the fields as gofmt does. */
function struct(name: string, about: string, rows: Row[]): string {
  const width = (text: string): number => [...text].length;
  const pad = (row: Row, column: 0 | 1): string =>
    row[column] + " ".repeat(Math.max(...rows.map((other) => width(other[column]))) - width(row[column]));
  const lines = rows.map((row) => `\t${pad(row, 0)} ${pad(row, 1)} \`json:"${row[2]}"\`\n`);
  return `// ${name} ${about}\ntype ${name} struct${rows.length > 0 ? ` {\n${lines.join("")}}` : "{}"}`;
}

const singular = (name: string): string =>
  name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, "");

/** The props that hand-written actions read. One that is only printed is a string. */
function verbatimRows({ subject, html }: Parts, taken: Set<string>): Row[] {
  const types = new Map<string, string>();
  const blocks: string[] = [];
  for (const part of allParts([...subject, ...html])) {
    if (typeof part === "string" || part.is !== "verbatim") continue;
    const action = part.text.replace(/"(?:[^"\\]|\\.)*"/g, '""').replace(/^[^\w.$]+|[^\w.]+$/g, "");
    const dotMoved = blocks.some((keyword) => keyword !== "if");
    for (const [, dollar, name = ""] of action.matchAll(/(?<![\w)$])(\$)?\.(\p{Lu}[\p{L}\p{Nd}_]*)/gu)) {
      if (taken.has(name) || (dotMoved && !dollar)) continue;
      const printed = action.replace("$", "") === `.${name}` && types.get(name) !== "interface{}";
      types.set(name, printed ? "string" : "interface{}");
    }
    const keyword = /^(if|range|with|block|define|end)\b/.exec(action)?.[1];
    if (keyword === "end") blocks.pop();
    else if (keyword) blocks.push(keyword);
  }
  return [...types].map(([name, type]) => [name, type, name]);
}

/** The declarations of `${base}Props` and of the types in it. `others` are the bases of all templates. */
export function printStructs(
  base: string,
  mail: Parts & { name: string; props: ObjectShape },
  pointers: Set<Field>,
  others: string[],
): string[] {
  const declarations: string[] = [];
  const taken = new Set([
    "MissingPropsError",
    ...others.flatMap((name) => [`${name}Props`, `Render${name}`]),
  ]);
  // If there is a template `order-item`, names that start with OrderItem belong to it.
  const isOthers = (name: string): boolean =>
    others.some((other) => other.length > base.length && name.startsWith(other));

  function typeOf(shape: Shape, name: string): string | undefined {
    if (shape.is === "other") return undefined;
    if (shape.is === "list") return typeOf(shape.item, singular(name))?.replace(/^/, "[]") ?? "[]interface{}";
    if (shape.is !== "object") return SCALARS[shape.is];
    const own = claim(isOthers(name) ? `${base}Props${name.slice(base.length)}` : name, taken);
    declarations.unshift(struct(own, `is a part of ${base}Props.`, rowsOf(shape, own)));
    return own;
  }

  function rowsOf(shape: ObjectShape, owner: string): Row[] {
    const names = fieldNames(shape);
    return [...shape.fields].flatMap(([key, field]): Row[] => {
      const name = names.get(key) ?? key;
      const type = /["`\\,]/.test(key) ? undefined : typeOf(field.shape, owner + name);
      const pointer = pointers.has(field) || (field.optional && field.shape.is === "object");
      return type ? [[name, (pointer ? "*" : "") + type, field.optional ? `${key},omitempty` : key]] : [];
    });
  }

  const rows = rowsOf(mail.props, base);
  rows.push(...verbatimRows(mail, new Set(rows.map(([name]) => name))));
  return [
    struct(`${base}Props`, `holds the props of the template ${JSON.stringify(mail.name)}.`, rows),
    ...declarations,
  ];
}
