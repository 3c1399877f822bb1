import { join, posix } from "node:path";
import { ts } from "ts-morph";
import { runsOnPlainNode, writtenPath } from "../host/detect/language.js";
import { importLine } from "../host/generate/wiring/insertions.js";
import type { Host } from "../host/host.js";
import { isFile, readTextFile } from "../host/text-file.js";
import { unique } from "../host/words.js";
import type { CallSite, Place } from "../scanner/result.js";
import { importedBy } from "../scanner/source/exports.js";
import { allCalls, findDeclaration } from "../scanner/source/outline.js";
import { enclosingFunction, hasModifier } from "../scanner/source/syntax.js";
import { camelCase } from "./names.js";
import type { Migration } from "./result.js";
import { keyText } from "./shape.js";

/** What a replacement line needs from the file that it goes into. */
export interface CallContext {
  /** The name under which that file imports our `sendEmail`. */
  sender: string;
  import: string;
  notes: string[];
}

export function callContextOf(host: Host, { file, line }: Place): CallContext {
  const text = readTextFile(join(host.root, file))?.text ?? "";
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const call = allCalls(source).findLast(
    (node) => source.getLineAndCharacterOfPosition(node.getStart()).line + 1 === line,
  );
  const from = posix.join(host.layout.lib, "email.ts");
  const isSetUp = host.manifest?.setup.send !== undefined;
  const isTaken = (name: string): boolean => {
    const declaration = findDeclaration(name, call ?? source);
    if (!declaration) return false;
    const required = ts.findAncestor(declaration, ts.isVariableDeclaration)?.initializer;
    const { specifier = "" } = importedBy(required ?? declaration) ?? {};
    const path = specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : specifier;
    const ours = `/${posix.basename(host.layout.lib)}/email`;
    return !(isSetUp && `/${path}`.replace(/\.js$/, "").endsWith(ours));
  };
  const sender = isTaken("sendEmail") ? unique("sendTemplate", isTaken) : "sendEmail";

  // Node takes a `.js` file that has an `import` for an ES module, whatever package.json says.
  const isModule = runsOnPlainNode(host) && source.statements.some(ts.isImportDeclaration);
  const plain = importLine(host, isModule ? file.replace(/\.js$/, ".mjs") : file, {
    names: ["sendEmail"],
    from,
  });
  const alias = `sendEmail${plain.startsWith("import") ? " as" : ":"} ${sender}`;
  const holder = call && enclosingFunction(call);
  const canAwait = holder ? hasModifier(holder, ts.SyntaxKind.AsyncKeyword) : ts.isExternalModule(source);
  const own = writtenPath(host, from);
  return {
    sender,
    import: sender === "sendEmail" ? plain : plain.replace("sendEmail", alias),
    notes: [
      sender !== "sendEmail" && `this file has a sendEmail of its own, so ours is imported as ${sender}`,
      !canAwait && "it needs an async function around it",
      !isSetUp &&
        isFile(join(host.root, own)) &&
        `${own} is the app's own: give init a --lib-dir, and import from there`,
    ].filter((note) => note !== false),
  };
}

export interface Replacement extends Place, Omit<CallContext, "sender"> {
  template: string;
  replacement: string;
  /** Values that the line names but the old call wasn't seen to pass: props, `to` or `subject`. */
  missing: string[];
  proven: boolean;
  /** How many templates this call chooses among. The app must still send only one. */
  choices: number;
}

/** The source of each property of an object literal, by key. Undefined if it has a spread or a computed key. */
function entriesOf(data: string): Map<string, string> | undefined {
  const file = ts.createSourceFile("data.ts", `(${data}\n)`, ts.ScriptTarget.Latest);
  const [statement] = file.statements;
  const wrapped = statement && ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const object = wrapped && ts.isParenthesizedExpression(wrapped) ? wrapped.expression : undefined;
  if (!object || !ts.isObjectLiteralExpression(object)) return undefined;
  const entries = object.properties.flatMap((entry): [string, string][] =>
    entry.name && "text" in entry.name ? [[entry.name.text, entry.getText(file)]] : [],
  );
  return entries.length === object.properties.length ? new Map(entries) : undefined;
}

/** Code with a line comment or a multi-line template literal is left as it is: one line would change its meaning. */
function oneLine(code: string): string {
  return /(^|\s)\/\/|`[^`$]*\n[^`]*`/.test(code)
    ? code
    : code.replace(/\s*\n\s*/g, " ").replace(/, \}$/, " }");
}

/** Drops the props that the template doesn't use, since its type would reject them. */
function propsCode(
  data: string | undefined,
  { props, required }: Migration,
): { code: string; missing: string[] } {
  const entries = entriesOf(data ?? "{}");
  if (!entries) return { code: oneLine(data ?? ""), missing: [] };
  const kept = [...entries].filter(([key]) => props.includes(key)).map(([, code]) => oneLine(code));
  const missing = (kept.length > 0 ? required : props).filter((prop) => !entries.has(prop));
  const blanks = missing.map((prop) =>
    keyText(prop) === prop ? prop : `${keyText(prop)}: ${camelCase(prop)}`,
  );
  const all = [...kept, ...blanks];
  return { code: all.length > 0 ? `{ ${all.join(", ")} }` : "{}", missing };
}

/** A `sendEmail` line for each call that sends a migrated template. An untraced value is left as a name to fill in. */
export function replacements(
  callSites: CallSite[],
  migrations: Migration[],
  surroundingsOf: (place: Place) => CallContext,
): Replacement[] {
  return callSites.flatMap(({ file, line, templateFile, to, subject, data }) => {
    const migration = migrations.find((each) => each.file === templateFile);
    if (migration?.name === undefined) return [];
    const { code, missing } = propsCode(data, migration);
    const lacksSubject = subject === undefined && migration.subject === undefined;
    const fields = {
      to: oneLine(to ?? "to"),
      template: JSON.stringify(migration.name),
      props: code,
      subject: lacksSubject ? "subject" : subject && oneLine(subject),
    };
    const written = Object.entries(fields).flatMap(([key, value]) =>
      value === undefined ? [] : [key === value ? key : `${key}: ${value}`],
    );
    const { sender, ...needs } = surroundingsOf({ file, line });
    const replacement = `await ${sender}({ ${written.join(", ")} });`;
    const unknown = [...(to === undefined ? ["to"] : []), ...missing, ...(lacksSubject ? ["subject"] : [])];
    const choices = callSites.filter(
      (other) =>
        other.file === file &&
        other.line === line &&
        migrations.some((each) => each.file === other.templateFile),
    ).length;
    const proven = migration.status === "proven";
    return [
      {
        file,
        line,
        template: migration.name,
        replacement,
        ...needs,
        missing: [...new Set(unknown)],
        proven,
        choices,
      },
    ];
  });
}
