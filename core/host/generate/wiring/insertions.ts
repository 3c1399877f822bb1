import { Node, type SourceFile, SyntaxKind } from "ts-morph";
import { runsOnPlainNode } from "../../detect/language.js";
import { importExtension, moduleSystemOf } from "../../detect/module-system.js";
import type { Host } from "../../host.js";
import { importPath } from "../../paths.js";
import type { FileChange } from "../../plan/plan.js";
import { applyEdits, insertAt, type TextEdit } from "../text-edits.js";

/** Names from one module: a package, or a host path that ends in `.ts`. */
export interface Import {
  names: string[];
  from: string;
}

const pathOf = (file: SourceFile): string => file.getFilePath().slice(1);

function indentOf(node: Node): string {
  const before = node.getSourceFile().getFullText().slice(0, node.getStart());
  return /^[ \t]*/.exec(before.slice(before.lastIndexOf("\n") + 1))?.[0] ?? "";
}

/** Our code, which has double quotes and semicolons, as this file's author would write it. */
export function inStyleOf(file: SourceFile, code: string): string {
  const quote = file.getFirstDescendantByKind(SyntaxKind.StringLiteral)?.getText()[0] ?? '"';
  const simple = file.getFirstDescendant(
    (node) =>
      Node.isImportDeclaration(node) || Node.isVariableStatement(node) || Node.isExpressionStatement(node),
  );
  const quoted = quote === "'" && !code.includes("'") ? code.replaceAll('"', "'") : code;
  return simple && !/[^\s];$/.test(simple.getText()) ? quoted.replace(/;$/gm, "") : quoted;
}

/** New lines below a statement, and below the comment that ends its line. */
export function linesAfter(statement: Node, lines: string[]): TextEdit {
  const file = statement.getSourceFile();
  // With no semicolons, the one that guards a following `(` counts as this statement's.
  const end = statement.getStart() + statement.getText().replace(/\n\s*;$/, "").length;
  const rest = /^[ \t]*(\/\/.*|\/\*.*\*\/[ \t]*)?(?=\n|$)/.exec(file.getFullText().slice(end))?.[0];
  const text = lines.map((line) => `\n${indentOf(statement)}${inStyleOf(file, line)}`).join("");
  return rest === undefined
    ? insertAt(end, `${text}\n${indentOf(statement)}`)
    : insertAt(end + rest.length, text);
}

/** A new first member of an array, object or block, on its own line if the others have theirs. */
export function firstIn(list: Node, first: Node | undefined, code: string): TextEdit {
  const text = inStyleOf(list.getSourceFile(), code);
  const at = list.getStart() + 1;
  if (!first) return insertAt(at, text.replace(/,$/, ""));
  if (first.getStartLineNumber() > list.getStartLineNumber()) {
    const restOfLine = /^[ \t]*(\/\/.*)?/.exec(list.getText().slice(1))?.[0] ?? "";
    return insertAt(at + restOfLine.length, `\n${indentOf(first)}${text}`);
  }
  return insertAt(first.getStart(), `${code.endsWith(";") ? text.replace(/;?$/, ";") : text} `);
}

export function specifierFor(host: Host, path: string, from: string): string {
  if (!from.endsWith(".ts")) return from;
  return importPath(path, from, /\.m[jt]s$/.test(path) ? ".js" : importExtension(host));
}

/** The statement that the file at `path` writes for an import. */
export function importLine(host: Host, path: string, { names, from }: Import): string {
  const commonJs = host.language === "javascript" && moduleSystemOf(host) === "commonjs";
  const [list, specifier] = [names.join(", "), JSON.stringify(specifierFor(host, path, from))];
  return path.endsWith(".cjs") || (commonJs && !path.endsWith(".mjs"))
    ? `const { ${list} } = require(${specifier});`
    : `import { ${list} } from ${specifier};`;
}

const isImport = (statement: Node): boolean =>
  Node.isImportDeclaration(statement) ||
  /^((const|let|var|import)\s[^=]+=\s*)?require\(/.test(statement.getText());

function importEdits(host: Host, file: SourceFile, imports: Import[], usedAt: number): TextEdit[] {
  // Node takes a `.js` file that has an `import` for an ES module, whatever package.json says.
  const detected = runsOnPlainNode(host) && file.getImportDeclarations().length > 0;
  const path = detected ? pathOf(file).replace(/\.js$/, ".mjs") : pathOf(file);
  const statements = file.getStatements().filter((statement) => statement.getEnd() <= usedAt);
  const existing = statements.filter(isImport);
  const edits: TextEdit[] = [];
  const lines: string[] = [];
  for (const wanted of imports) {
    const specifier = specifierFor(host, path, wanted.from);
    const same = existing.find(
      (line) => line.getFirstDescendantByKind(SyntaxKind.StringLiteral)?.getLiteralText() === specifier,
    );
    const members =
      same?.getDescendants().filter((node) => Node.isImportSpecifier(node) || Node.isBindingElement(node)) ??
      [];
    const names = wanted.names.filter((name) => !members.some((member) => member.getText() === name));
    const last = same?.getText().startsWith("import type") ? undefined : members.at(-1);
    if (names.length === 0) continue;
    if (last) edits.push(insertAt(last.getEnd(), `, ${names.join(", ")}`));
    else lines.push(importLine(host, path, { ...wanted, names }));
  }
  if (lines.length === 0) return edits;
  const above = existing.at(-1) ?? statements.find((statement) => /^["']use /.test(statement.getText()));
  if (above) return [...edits, linesAfter(above, lines)];
  const top = /^(#!.*\n)?(\/\/(\/| ?@ts-).*\n)*/.exec(file.getFullText())?.[0].length ?? 0;
  return [...edits, insertAt(top, `${inStyleOf(file, lines.join("\n"))}\n\n`)];
}

/** Whether the file has something of its own by one of these names. */
export function takesName(file: SourceFile, names: string[]): boolean {
  return file
    .getDescendantsOfKind(SyntaxKind.Identifier)
    .some((identifier) => names.includes(identifier.getText()));
}

/** The user's file with these insertions and the imports that they need, and with nothing else touched. */
export function withInsertions(
  host: Host,
  file: SourceFile,
  edits: TextEdit[],
  imports: Import[] = [],
): FileChange {
  const usedAt = Math.min(...edits.map(({ start }) => start));
  const content = applyEdits(file.getFullText(), [...importEdits(host, file, imports, usedAt), ...edits]);
  return { path: pathOf(file), content, policy: "merged", showDiff: true };
}
