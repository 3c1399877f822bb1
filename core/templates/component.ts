import {
  type ArrowFunction,
  type FunctionDeclaration,
  type FunctionExpression,
  type JSDocableNode,
  Node,
  type SourceFile,
  SyntaxKind,
  type TypeNode,
} from "ts-morph";

export interface Component {
  /** Undefined for a class, or a function that can't be found. */
  fn: ArrowFunction | FunctionDeclaration | FunctionExpression | undefined;
  /** From the parameter, or from `FC<Props>` and the like. */
  propsType: TypeNode | undefined;
}

const MAX_HOPS = 12;

function componentTypeArgument(type: TypeNode | undefined): TypeNode | undefined {
  if (Node.isIntersectionTypeNode(type)) return type.getTypeNodes().map(componentTypeArgument).find(Boolean);
  if (!Node.isTypeReference(type)) return undefined;
  const isComponent = /\b(V?FC|FunctionComponent|ComponentType)$/.test(type.getTypeName().getText());
  return isComponent ? type.getTypeArguments()[0] : undefined;
}

/** React's own types aren't loaded, so its wrapper is taken off by hand. */
function unwrap(type: TypeNode | undefined): TypeNode | undefined {
  const wrapped = Node.isTypeReference(type) && /\bPropsWithChildren$/.test(type.getTypeName().getText());
  return wrapped ? type.getTypeArguments()[0] : type;
}

/** How a JavaScript template states its props. */
function documentedType(fn: JSDocableNode): TypeNode | undefined {
  const tags = fn.getJsDocs().flatMap((doc) => doc.getTags());
  return tags.find(Node.isJSDocParameterTag)?.getTypeExpression()?.getTypeNode();
}

function follow(node: Node | undefined, propsType: TypeNode | undefined, hops: number): Component {
  const next = (target: Node | undefined, type?: TypeNode): Component =>
    follow(target, propsType ?? type, hops + 1);
  if (!node || hops > MAX_HOPS) return { fn: undefined, propsType: unwrap(propsType) };
  if (Node.isFunctionDeclaration(node) || Node.isArrowFunction(node) || Node.isFunctionExpression(node)) {
    return {
      fn: node,
      propsType: unwrap(node.getParameters()[0]?.getTypeNode() ?? propsType ?? documentedType(node)),
    };
  }
  if (Node.isVariableDeclaration(node))
    return next(node.getInitializer(), componentTypeArgument(node.getTypeNode()));
  if (Node.isClassDeclaration(node)) return next(undefined, node.getExtends()?.getTypeArguments()[0]);
  if (Node.isAsExpression(node) || Node.isSatisfiesExpression(node)) {
    return next(node.getExpression(), componentTypeArgument(node.getTypeNode()));
  }
  if (Node.isParenthesizedExpression(node) || Node.isExportAssignment(node))
    return next(node.getExpression());
  if (Node.isCallExpression(node)) {
    // Any other wrapper may supply props of its own.
    const callee = /\b(memo|forwardRef|Object\.assign)$/.exec(node.getExpression().getText())?.[1];
    const type = callee === "Object.assign" ? undefined : node.getTypeArguments().at(-1);
    return callee ? next(node.getArguments()[0], type) : next(undefined);
  }
  const symbol = Node.isIdentifier(node) ? node.getSymbol() : undefined;
  return next((symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations()[0]);
}

/** Follows a file's default export, through variables, re-exports and `memo`, to the component itself. */
export function findComponent(source: SourceFile): Component {
  const symbol = source.getDefaultExportSymbol();
  const declaration = (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations()[0];
  const commonJs = source
    .getChildrenOfKind(SyntaxKind.ExpressionStatement)
    .map((statement) => statement.getExpressionIfKind(SyntaxKind.BinaryExpression))
    .find((assignment) => /^(module\.exports|exports\.default)$/.test(assignment?.getLeft().getText() ?? ""));
  return follow(commonJs?.getRight() ?? declaration, undefined, 0);
}
