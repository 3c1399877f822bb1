import { ts } from "ts-morph";
import { applyEdits, type TextEdit } from "../text-edits.js";

type Specifier = ts.ImportSpecifier | ts.ExportSpecifier;

function pair({ propertyName, name }: Specifier): string {
  return propertyName ? `${propertyName.getText()}: ${name.getText()}` : name.getText();
}

function requireOf({ importClause, moduleSpecifier }: ts.ImportDeclaration): string {
  const call = `require(${moduleSpecifier.getText()});`;
  const bindings = importClause?.namedBindings;
  if (importClause?.name) return `const ${importClause.name.text} = ${call}`;
  if (!bindings) return call;
  if (ts.isNamespaceImport(bindings)) return `const ${bindings.name.text} = ${call}`;
  return `const { ${bindings.elements.map(pair).join(", ")} } = ${call}`;
}

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

function declaredNames(statement: ts.Statement): string[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  }
  const named = ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement);
  return named && statement.name ? [statement.name.text] : [];
}

/**
 * CommonJS as a person writes it, which a compiler's output isn't: `require` at the top, `module.exports` at the end.
 * It serves modules with named exports that never change, and no import cycle.
 */
export function toCommonJs(source: string): string {
  const edits: TextEdit[] = [];
  const exported: string[] = [];
  const { statements } = ts.createSourceFile("module.js", source, ts.ScriptTarget.Latest, true);
  const imported = statements.filter(ts.isImportDeclaration).flatMap(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    return bindings && ts.isNamedImports(bindings) ? bindings.elements.map(pair) : [];
  });
  for (const statement of statements) {
    const whole = { start: statement.getStart(), end: statement.end };
    if (ts.isImportDeclaration(statement)) {
      edits.push({ ...whole, text: requireOf(statement) });
    } else if (ts.isExportDeclaration(statement)) {
      const { exportClause: list, moduleSpecifier: from } = statement;
      if (!list || !ts.isNamedExports(list)) throw new Error(`Name each export: ${statement.getText()}`);
      const names = list.elements.map(pair).filter((name) => !imported.includes(name));
      const needed = from && names.length > 0;
      edits.push({
        ...whole,
        text: needed ? `const { ${names.join(", ")} } = require(${from.getText()});` : "",
      });
      for (const { name, propertyName } of list.elements) {
        exported.push(propertyName && !from ? `${name.text}: ${propertyName.text}` : name.text);
      }
    } else if (source.startsWith("export ", whole.start)) {
      edits.push({ start: whole.start, end: whole.start + "export ".length, text: "" });
      exported.push(...declaredNames(statement));
    }
  }
  const footer = exported.length > 0 ? `\nmodule.exports = { ${exported.join(", ")} };\n` : "";
  const code = applyEdits(source, edits);
  // Linters look for a generated file's header above its first statement.
  const [header = ""] = /^\/\/ @generated.*?\n\n/s.exec(code) ?? [];
  return `${header}"use strict";\n\n${code.slice(header.length)}${footer}`;
}
