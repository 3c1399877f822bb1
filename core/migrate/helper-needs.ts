import { Node, SyntaxKind } from "ts-morph";

/** A helper uses something of the app's that can't be copied with it. */
export class NeedsApp extends Error {}

const HANDLEBARS = /^(Handlebars|handlebars|hbs)$/;

/** An import or a `require` of a package, as an import. */
function importOf(declaration: Node, name: string): string | undefined {
  const statement = declaration.getFirstAncestorByKind(SyntaxKind.ImportDeclaration);
  const variable =
    declaration.asKind(SyntaxKind.VariableDeclaration) ??
    declaration.getFirstAncestorByKind(SyntaxKind.VariableDeclaration);
  const from =
    statement?.getModuleSpecifierValue() ??
    /^require\(["'](.*)["']\)$/.exec(variable?.getInitializer()?.getText() ?? "")?.[1];
  if (from === undefined) return undefined;
  if (/^(\.|[@~]\/|#|src\/)/.test(from)) throw new NeedsApp();
  const isNamed = Node.isImportSpecifier(declaration) || Node.isBindingElement(declaration);
  const clause = isNamed
    ? `{ ${declaration.getText().replace(":", " as ")} }`
    : Node.isNamespaceImport(declaration)
      ? declaration.getText()
      : name;
  return `import ${clause} from ${JSON.stringify(from)};`;
}

/** The imports and top-level declarations that `node` needs, each after those that it needs itself. */
export function needsOf(node: Node, found = new Map<Node, string>()): Map<Node, string> {
  for (const identifier of node.getDescendantsOfKind(SyntaxKind.Identifier)) {
    const [name, parent] = [identifier.getText(), identifier.getParent()];
    const isField =
      (Node.isPropertyAccessExpression(parent) && parent.getNameNode() === identifier) ||
      (Node.isQualifiedName(parent) && parent.getRight() === identifier);
    const symbol = Node.isShorthandPropertyAssignment(parent)
      ? parent.getValueSymbol()
      : identifier.getSymbol();
    const [declaration] = isField || HANDLEBARS.test(name) ? [] : (symbol?.getDeclarations() ?? []);
    if (
      declaration?.getSourceFile() !== node.getSourceFile() ||
      node.containsRange(declaration.getPos(), declaration.getEnd())
    )
      continue;
    if (found.has(declaration)) continue;
    const imported = importOf(declaration, name);
    const statement = Node.isVariableDeclaration(declaration)
      ? declaration.getVariableStatement()
      : declaration;
    if (!imported && !Node.isSourceFile(statement?.getParent())) throw new NeedsApp();
    // A copy of a variable wouldn't see what the app puts in it later.
    if (!imported && Node.isVariableStatement(statement) && statement.getDeclarationKind() === "let")
      throw new NeedsApp();
    found.set(declaration, "");
    if (!imported) needsOf(declaration, found).delete(declaration);
    const text = Node.isVariableDeclaration(declaration)
      ? `const ${declaration.getText()};`
      : declaration.getText().replace(/^export\s+(default\s+)?/, "");
    found.set(declaration, imported ?? text);
  }
  return found;
}
