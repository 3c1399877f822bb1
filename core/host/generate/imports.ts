import { ts } from "ts-morph";
import { applyEdits } from "./text-edits.js";

const LINE_WIDTH = 110;

/** Replaces each module specifier in `source`, and nothing else. */
export function rewriteImports(source: string, rewrite: (specifier: string) => string): string {
  let result = "";
  let copied = 0;
  for (const { fileName, pos } of ts.preProcessFile(source, true, true).importedFiles) {
    const start = source.indexOf(fileName, pos);
    result += source.slice(copied, start) + JSON.stringify(rewrite(fileName)).slice(1, -1);
    copied = start + fileName.length;
  }
  return result + source.slice(copied);
}

/** What an `import { … }` names, each as `name` or `type name`. Undefined for any other form of import. */
function namesOf({ importClause: clause }: ts.ImportDeclaration): string[] | undefined {
  if (!clause?.namedBindings || clause.name || !ts.isNamedImports(clause.namedBindings)) return undefined;
  const prefix = clause.phaseModifier === ts.SyntaxKind.TypeKeyword ? "type " : "";
  return clause.namedBindings.elements.map((element) => prefix + element.getText());
}

/** As import sorters have it: A, a, B, b. */
const sortKey = (name: string): string =>
  name.replace(/[a-z]/gi, (letter) => letter.toLowerCase() + (letter < "a" ? "0" : "1"));

function printImport(specifier: string, imported: Set<string>): string {
  const bare = (name: string): string => name.replace(/^type /, "");
  const names = [...imported]
    .filter((name) => name === bare(name) || !imported.has(bare(name)))
    .sort((a, b) => (sortKey(bare(a)) < sortKey(bare(b)) ? -1 : 1));
  const onlyTypes = names.every((name) => name !== bare(name));
  const [start, list] = onlyTypes ? ["import type", names.map(bare)] : ["import", names];
  const line = `${start} { ${list.join(", ")} } from "${specifier}";`;
  return line.length <= LINE_WIDTH ? line : `${start} {\n  ${list.join(",\n  ")},\n} from "${specifier}";`;
}

/** Node's own modules, then packages, then files. */
function byOrigin(a: string, b: string): number {
  const rank = (from: string): number => (from.startsWith("node:") ? 0 : from.startsWith(".") ? 2 : 1);
  return rank(a) - rank(b) || a.localeCompare(b, "en");
}

/**
 * Gathers the imports where the first one is, with one statement for each module, and drops those of `self`.
 * An import that is there for its side effect stays in its place.
 */
export function mergeImports(source: string, self?: string): string {
  const statements = ts
    .createSourceFile("module.ts", source, ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isImportDeclaration)
    .filter(({ importClause }) => importClause);
  const specifierOf = ({ moduleSpecifier }: ts.ImportDeclaration): string =>
    moduleSpecifier.getText().slice(1, -1);
  const specifiers = [...new Set(statements.map(specifierOf))].filter((specifier) => specifier !== self);
  const merged = specifiers.sort(byOrigin).flatMap((specifier) => {
    const own = statements.filter((statement) => specifierOf(statement) === specifier);
    const names = new Set(own.flatMap((statement) => namesOf(statement) ?? []));
    const others = own.filter((statement) => !namesOf(statement)).map((statement) => statement.getText());
    const isCovered = (text: string): boolean =>
      text.startsWith("import type ") && others.includes(text.replace("import type ", "import "));
    return [
      ...new Set(others.filter((text) => !isCovered(text))),
      ...(names.size > 0 ? [printImport(specifier, names)] : []),
    ];
  });
  const text = merged.map((statement) => `${statement}\n`).join("");
  return applyEdits(
    source,
    statements.map((statement, index) => ({
      start: statement.getStart(),
      end: statement.end + "\n".length,
      text: index === 0 ? text : "",
    })),
  );
}
