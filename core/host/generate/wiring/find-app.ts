import { posix } from "node:path";
import { type CallExpression, type NewExpression, Node, type SourceFile, SyntaxKind } from "ts-morph";
import type { Host } from "../../host.js";
import { parse, type Source } from "./sources.js";

export type Creation = CallExpression | NewExpression;

const LISTENS = /\.listen$|^serve$/;

export function callsIn(file: SourceFile, callee: RegExp): Creation[] {
  return file
    .getDescendants()
    .filter((node) => Node.isCallExpression(node) || Node.isNewExpression(node))
    .filter((call) => callee.test(call.getExpression().getText()));
}

/** The statement of a block that holds this node, if more can follow it. */
export function statementOf(node: Node): Node | undefined {
  const inBlock = (candidate: Node): boolean =>
    Node.isBlock(candidate.getParent()) || Node.isSourceFile(candidate.getParent());
  const statement = node.getFirstAncestor(inBlock);
  return Node.isVariableStatement(statement) || Node.isExpressionStatement(statement) ? statement : undefined;
}

/** The variable that holds a new app. Undefined if anything is chained on first, since our route must precede it. */
export function variableOf(node: Node): string | undefined {
  const parent = node.getParent();
  if (Node.isVariableDeclaration(parent))
    return parent.getNameNode().asKind(SyntaxKind.Identifier)?.getText();
  if (Node.isPropertyAccessExpression(parent) && parent.getName() === "withTypeProvider") {
    return variableOf(parent.getParentOrThrow());
  }
  const passesOn =
    Node.isAwaitExpression(parent) || Node.isParenthesizedExpression(parent) || Node.isAsExpression(parent);
  return passesOn ? variableOf(parent) : undefined;
}

function isServed(creation: Creation): boolean {
  const name = variableOf(creation);
  return callsIn(creation.getSourceFile(), LISTENS).some((call) =>
    call.getDescendantsOfKind(SyntaxKind.Identifier).some((identifier) => identifier.getText() === name),
  );
}

function parsedWith(sources: Source[], mention: RegExp): SourceFile[] | undefined {
  const files = sources.filter(({ text }) => mention.test(text)).map(parse);
  return files.every((file) => file !== undefined) ? files : undefined;
}

/** The one place where the app is made. Of several, one in a file named as an entry wins, then one that listens. */
export function findApp(
  host: Host,
  sources: Source[],
  mention: RegExp,
  callee: RegExp,
): Creation | undefined {
  const inEntryFile = (creation: Creation): boolean => {
    const { dir, name } = posix.parse(creation.getSourceFile().getFilePath());
    return ["/", `/${host.sourceDir}`].includes(dir) && /^(app|server|index|main)$/.test(name);
  };
  const found = parsedWith(sources, mention)?.flatMap((file) => callsIn(file, callee)) ?? [];
  const narrowed = [inEntryFile, isServed].reduce(
    (left, test) => (left.some(test) ? left.filter(test) : left),
    found,
  );
  return narrowed.length === 1 ? narrowed[0] : undefined;
}

/** The statement that starts to listen: in the app's own file, or else the only one anywhere. */
export function findListening(sources: Source[], appFile: SourceFile | undefined): Node | undefined {
  const own = appFile ? callsIn(appFile, LISTENS) : [];
  const calls =
    own.length > 0
      ? own
      : parsedWith(sources, /\.listen\(|\bserve\(/)?.flatMap((file) => callsIn(file, LISTENS));
  return calls?.length === 1 && calls[0] ? statementOf(calls[0]) : undefined;
}
