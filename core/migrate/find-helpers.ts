import { join } from "node:path";
import fastGlob from "fast-glob";
import { Node, type ObjectLiteralExpression, Project, SyntaxKind } from "ts-morph";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import { readTextFile } from "../host/text-file.js";
import { isFn, resultsOf } from "./helpers.js";

const IGNORED = [
  "**/{node_modules,dist,build,coverage,vendor,test,tests,__tests__}/**",
  "**/*.{min,test,spec,d}.*",
];
const MAX_HOPS = 10;

function registersHelpers(file: string): boolean {
  try {
    const text = readTextFile(file)?.text ?? "";
    return (
      /\bregisterHelper\b|HandlebarsAdapter\(\s*[^\s)]/.test(text) ||
      (/\bhelpers\b/.test(text) && /handlebars|\bhbs\b/i.test(text))
    );
  } catch (error) {
    if (isEmailError(error)) return false;
    throw error;
  }
}

/** Follows names, imports and `require` to the function or object that they refer to. */
function resolved(node: Node | undefined, hops = 0): Node | undefined {
  if (!node || hops > MAX_HOPS) return undefined;
  const next = (target: Node | undefined): Node | undefined => resolved(target, hops + 1);
  if (Node.isVariableDeclaration(node) || Node.isPropertyAssignment(node)) return next(node.getInitializer());
  if (Node.isShorthandPropertyAssignment(node)) return next(node.getNameNode());
  if (Node.isParenthesizedExpression(node) || Node.isAsExpression(node) || Node.isExportAssignment(node))
    return next(node.getExpression());
  if (!Node.isIdentifier(node) && !Node.isPropertyAccessExpression(node) && !Node.isCallExpression(node))
    return node;
  return node.getType().getSymbol()?.getDeclarations()[0];
}

/** The object literal behind an expression. Its declared type is no use here, because a type hides the functions. */
function literalOf(node: Node | undefined, hops = 0): ObjectLiteralExpression | undefined {
  if (!node || hops > MAX_HOPS) return undefined;
  if (Node.isObjectLiteralExpression(node)) return node;
  if (Node.isCallExpression(node)) {
    const callee = resolved(node.getExpression());
    return isFn(callee) ? literalOf(resultsOf(callee)[0], hops + 1) : undefined;
  }
  if (Node.isIdentifier(node)) return literalOf(node.getDefinitionNodes()[0], hops + 1);
  if (Node.isVariableDeclaration(node) || Node.isPropertyAssignment(node))
    return literalOf(node.getInitializer(), hops + 1);
  return Node.isParenthesizedExpression(node) || Node.isAsExpression(node)
    ? literalOf(node.getExpression(), hops + 1)
    : undefined;
}

function membersOf(node: Node | undefined, hops = 0): [string, Node | undefined][] {
  const typed = (node?.getType().getProperties() ?? []).map((property): [string, Node | undefined] => [
    property.getName(),
    node && property.getTypeAtLocation(node).getSymbol()?.getDeclarations()[0],
  ]);
  const written = (literalOf(node, hops)?.getProperties() ?? []).flatMap((property): typeof typed =>
    Node.isSpreadAssignment(property)
      ? membersOf(property.getExpression(), hops + 1)
      : [[property.getSymbol()?.getName() ?? "", resolved(property)]],
  );
  return [...typed, ...written.filter(([, found]) => isFn(found))];
}

/** The Handlebars helpers that the app registers, by name. The value is undefined if the function can't be traced. */
export function findHelpers(root: string): Map<string, Node | undefined> {
  const files = fastGlob.sync("**/*.{js,cjs,mjs,ts,cts,mts}", {
    cwd: root,
    ignore: IGNORED,
    followSymbolicLinks: false,
    suppressErrors: true,
  });
  const project = new Project({
    compilerOptions: { allowJs: true, noLib: true, types: [], esModuleInterop: true },
  });
  const sources = files
    .sort()
    .map((file) => join(root, file))
    .filter(registersHelpers)
    .map((file) => project.addSourceFileAtPath(file));
  const found: [string, Node | undefined][] = [];
  for (const node of sources.flatMap((source) => source.getDescendants())) {
    if (
      (Node.isPropertyAssignment(node) || Node.isShorthandPropertyAssignment(node)) &&
      node.getName() === "helpers"
    ) {
      found.push(...membersOf(Node.isPropertyAssignment(node) ? node.getInitializer() : node.getNameNode()));
    } else if (
      (Node.isCallExpression(node) || Node.isNewExpression(node)) &&
      /\b(registerHelper|HandlebarsAdapter)$/.test(node.getExpression().getText())
    ) {
      const [first, second] = node.getArguments();
      const name = (
        first?.asKind(SyntaxKind.StringLiteral) ?? first?.asKind(SyntaxKind.NoSubstitutionTemplateLiteral)
      )?.getLiteralValue();
      if (name === undefined) found.push(...membersOf(first));
      else found.push([name, resolved(second)]);
    }
  }
  return new Map(found);
}
