import { ts } from "ts-morph";
import { outlineOf } from "./outline.js";
import { append, cached, descendants, hasModifier, namePath, outerParentOf, requiredBy } from "./syntax.js";

export interface Exports {
  /** The declaration, specifier or expression behind each name. */
  named: Map<string, ts.Node[]>;
  /** What is assigned to `module.exports`. */
  whole: ts.Node[];
  /** The specifiers of `export * from`. */
  stars: string[];
  commonJs: boolean;
}

export interface Imported {
  specifier: string;
  /** `*` for the whole module. */
  name: string;
}

const { SyntaxKind: Kind } = ts;
const MAY_IMPORT = new Set([
  Kind.CallExpression,
  Kind.ImportEqualsDeclaration,
  Kind.ImportClause,
  Kind.ImportSpecifier,
  Kind.NamespaceImport,
  Kind.ExportSpecifier,
  Kind.NamespaceExport,
]);

/** The names that a top-level statement declares, each with its declaration. */
export function declaredBy(statement: ts.Statement): [string, ts.Node][] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap((declaration): [string, ts.Node][] =>
      [declaration, ...descendants(declaration.name, ts.isBindingElement)].flatMap((node) =>
        ts.isIdentifier(node.name) ? [[node.name.text, node]] : [],
      ),
    );
  }
  const declares =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isModuleDeclaration(statement) ||
    ts.isInterfaceDeclaration(statement) ||
    ts.isTypeAliasDeclaration(statement);
  return declares ? [[statement.name?.text ?? "default", statement]] : [];
}

function addCommonJs(source: ts.SourceFile, exports: Exports): void {
  const { assignments, calls } = outlineOf(source);
  for (const assignment of [...(assignments.get("module") ?? []), ...(assignments.get("exports") ?? [])]) {
    const match = /^(?:module\.)?exports(?:\.([^.]+))?$/.exec(namePath(assignment.left).join("."));
    if (!match) continue;
    exports.commonJs = true;
    const holder = outerParentOf(assignment);
    if (match[1]) append(exports.named, match[1], assignment.right);
    // In `const self = (module.exports = {})`, members are added through the variable.
    else exports.whole.push(ts.isVariableDeclaration(holder) ? holder.name : assignment.right);
  }
  for (const call of calls.get(source) ?? []) {
    const [target, ...others] = call.arguments ?? [];
    if (!target || namePath(call.expression).join(".") !== "Object.assign") continue;
    if (namePath(target).at(-1) !== "exports") continue;
    exports.commonJs = true;
    exports.whole.push(...others);
  }
}

export const exportsOf = cached((source: ts.SourceFile): Exports => {
  const exports: Exports = { named: new Map(), whole: [], stars: [], commonJs: false };
  for (const statement of source.statements) {
    if (ts.isExportAssignment(statement)) {
      if (statement.isExportEquals) exports.whole.push(statement.expression);
      else append(exports.named, "default", statement.expression);
    } else if (ts.isExportDeclaration(statement)) {
      const clause = statement.exportClause;
      if (!clause) exports.stars.push(specifierOf(statement));
      else if (ts.isNamespaceExport(clause)) append(exports.named, clause.name.text, clause);
      else for (const element of clause.elements) append(exports.named, element.name.text, element);
    } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      const isDefault = hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
      for (const [name, node] of declaredBy(statement))
        append(exports.named, isDefault ? "default" : name, node);
    } else if (source.fileName.endsWith(".json") && ts.isExpressionStatement(statement)) {
      exports.whole.push(statement.expression);
    }
  }
  exports.commonJs = exports.whole.length > 0;
  if (source.text.includes("exports")) addCommonJs(source, exports);
  return exports;
});

function specifierOf({ moduleSpecifier }: ts.ImportDeclaration | ts.ExportDeclaration): string {
  return moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : "";
}

/** The module and the name that an import, a re-export or a `require` refers to. */
export function importedBy(node: ts.Node): Imported | undefined {
  return MAY_IMPORT.has(node.kind) ? importOf(node) : undefined;
}

function importOf(node: ts.Node): Imported | undefined {
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    const { expression } = node.moduleReference;
    return ts.isStringLiteral(expression) ? { specifier: expression.text, name: "*" } : undefined;
  }
  const required = requiredBy(node);
  if (required) return { specifier: required, name: "*" };
  let name: string;
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node)) name = (node.propertyName ?? node.name).text;
  else if (ts.isNamespaceImport(node) || ts.isNamespaceExport(node)) name = "*";
  else if (ts.isImportClause(node)) name = "default";
  else return undefined;
  const statement =
    ts.findAncestor(node, ts.isImportDeclaration) ?? ts.findAncestor(node, ts.isExportDeclaration);
  const specifier = statement && specifierOf(statement);
  return specifier ? { specifier, name } : undefined;
}
