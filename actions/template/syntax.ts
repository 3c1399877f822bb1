import { type Identifier, Node, Project, type SourceFile, SyntaxKind, ts } from "ts-morph";

export function parseSource(text: string): SourceFile {
  const compilerOptions = { jsx: ts.JsxEmit.Preserve };
  return new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions,
  }).createSourceFile("template.tsx", text);
}

export type Edit = [node: Node, text: string];

/** Replaces nodes with text, all at once. Every node of the file is stale afterwards. */
export function edit(source: SourceFile, edits: Edit[]): void {
  source.applyTextChanges(
    edits.map(([node, newText]) => ({ span: { start: node.getStart(), length: node.getWidth() }, newText })),
  );
}

/** Where `within` reads the variable `name`. */
export function usesOf(within: Node, name: string): Identifier[] {
  return within.getDescendantsOfKind(SyntaxKind.Identifier).filter((identifier) => {
    const parent = identifier.getParent();
    const isKey =
      Node.isPropertyAccessExpression(parent) ||
      Node.isJsxAttribute(parent) ||
      Node.isPropertyAssignment(parent);
    return identifier.getText() === name && !(isKey && parent.getNameNode() === identifier);
  });
}

export function bare(node: Node): Node {
  return Node.isParenthesizedExpression(node) ? bare(node.getExpression()) : node;
}

export function tagOf(node: Node | undefined): string | undefined {
  return Node.isJsxElement(node) ? node.getOpeningElement().getTagNameNode().getText() : undefined;
}

/** Takes the braces off `{"plain words"}` and `{<Element />}`. Any other text stays a string, where it can't be read as code. */
export function simplifyJsx(source: SourceFile): void {
  for (;;) {
    const edits = source.getDescendantsOfKind(SyntaxKind.JsxExpression).flatMap((braces): Edit[] => {
      const expression = braces.getExpression();
      const inner = expression && bare(expression);
      const inAttribute = Node.isJsxAttribute(braces.getParent());
      if (Node.isJsxElement(inner) && !inAttribute) return [[braces, inner.getText()]];
      if (
        !Node.isStringLiteral(inner) ||
        !/^[\p{L}\p{N}]+([ ,.!?’:-]{1,2}[\p{L}\p{N}]+)*[.!?]?$/u.test(inner.getLiteralValue())
      )
        return [];
      return [[braces, inAttribute ? inner.getText() : inner.getLiteralValue()]];
    });
    const outermost = edits.filter(([node]) => !edits.some(([other]) => node.getAncestors().includes(other)));
    if (outermost.length === 0) return;
    edit(source, outermost);
  }
}
