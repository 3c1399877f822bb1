import { statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { Node, Project, type SourceFile, SyntaxKind, type Type, ts } from "ts-morph";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { PendingFiles } from "../host/plan/plan.js";
import { readTextFile } from "../host/text-file.js";
import { createAliases } from "./aliases.js";
import { type Component, findComponent } from "./component.js";

/** What the component's own code shows of a prop. */
type Use = "defaulted" | "guarded" | "plain";

const SUFFIXES = [
  ".ts",
  ".tsx",
  ".d.ts",
  ".js",
  ".jsx",
  "/index.ts",
  "/index.tsx",
  "/index.d.ts",
  "/index.js",
];

/** Loads the host's own files and no package, whose types would take seconds. */
export function createProject(pending?: PendingFiles): Project {
  const aliases = createAliases();
  const exists = (file: string): boolean =>
    pending?.has(file) ||
    (statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory() === true &&
      statSync(file, { throwIfNoEntry: false })?.isFile() === true);
  const resolveModule = (specifier: string, importer: string): ts.ResolvedModuleFull | undefined => {
    const bases = specifier.startsWith(".")
      ? [resolve(dirname(importer), specifier)]
      : aliases(specifier, importer);
    const file = bases
      .flatMap((base) => SUFFIXES.map((suffix) => resolve(base.replace(/\.[jt]sx?$/, "") + suffix)))
      .find(exists);
    // Each of SUFFIXES ends in one of the enum's values.
    return file ? { resolvedFileName: file, extension: extname(file) as ts.Extension } : undefined;
  };
  return new Project({
    compilerOptions: {
      strict: true,
      allowJs: true,
      jsx: ts.JsxEmit.Preserve,
      lib: ["lib.es5.d.ts"],
      types: [],
    },
    resolutionHost: () => ({
      resolveModuleNames: (names, importer) => names.map((name) => resolveModule(name, importer)),
    }),
  });
}

/** Whether the code tests this value before it relies on it. */
function isGuard(node: Node): boolean {
  const parent = node.getParent();
  if (Node.isConditionalExpression(parent)) return parent.getCondition() === node;
  if (Node.isBinaryExpression(parent)) {
    const operator = parent.getOperatorToken().getText();
    if (["&&", "||", "??"].includes(operator)) return parent.getLeft() === node || isGuard(parent);
    return /^[!=]==?$/.test(operator);
  }
  if (Node.isParenthesizedExpression(parent)) return isGuard(parent);
  if (Node.isQuestionDotTokenable(parent)) return parent.hasQuestionDotToken();
  return (
    Node.isIfStatement(parent) || Node.isPrefixUnaryExpression(parent) || Node.isTypeOfExpression(parent)
  );
}

function usesOf({ fn }: Component): Map<string, Use> {
  const uses = new Map<string, Use>();
  const parameter = fn?.getParameters()[0]?.getNameNode();
  if (!fn || !parameter) return uses;
  const identifiers = fn.getDescendantsOfKind(SyntaxKind.Identifier);
  const mentions = (name: Node): Node[] => identifiers.filter((other) => other.getText() === name.getText());
  const note = (name: string, use: Use): void => {
    if ((uses.get(name) ?? "plain") === "plain") uses.set(name, use);
  };
  const patterns: Node[] = [parameter];
  for (const mention of Node.isIdentifier(parameter) ? mentions(parameter) : []) {
    const parent = mention.getParent();
    if (Node.isVariableDeclaration(parent)) patterns.push(parent.getNameNode());
    if (Node.isPropertyAccessExpression(parent) && parent.getExpression() === mention) {
      note(parent.getName(), isGuard(parent) ? "guarded" : "plain");
    }
  }
  for (const element of patterns
    .filter(Node.isObjectBindingPattern)
    .flatMap((pattern) => pattern.getElements())) {
    if (element.getDotDotDotToken()) continue;
    const key = element.getPropertyNameNode() ?? element.getNameNode();
    const name = Node.isStringLiteral(key) ? key.getLiteralValue() : key.getText();
    const guarded = mentions(element.getNameNode()).some(isGuard);
    note(name, element.hasInitializer() ? "defaulted" : guarded ? "guarded" : "plain");
  }
  for (const access of fn.getSourceFile().getDescendantsOfKind(SyntaxKind.PropertyAccessExpression)) {
    if (access.getName() !== "defaultProps") continue;
    const defaults = access
      .getParentIfKind(SyntaxKind.BinaryExpression)
      ?.getRight()
      .getType()
      .getProperties();
    for (const property of defaults ?? []) uses.set(property.getName(), "defaulted");
  }
  return uses;
}

function allowsNothing(type: Type): boolean {
  return [type, ...type.getUnionTypes()].some((member) => member.isUndefined() || member.isNull());
}

function requiredOf(source: SourceFile): string[] {
  const component = findComponent(source);
  const uses = usesOf(component);
  const at = component.propsType;
  const properties = at?.getType().getProperties() ?? [];
  const typed = properties
    .filter((property) => !property.isOptional() && !allowsNothing(property.getTypeAtLocation(at ?? source)))
    .map((property) => property.getName())
    .filter((name) => uses.get(name) !== "defaulted");
  // With no type to go by, a prop is required when the code relies on it untested. `unsubscribeUrl` is only passed on.
  const untyped = [...uses]
    .filter(([name, use]) => use === "plain" && name !== "unsubscribeUrl")
    .map(([name]) => name);
  return (properties.length > 0 ? typed : untyped).filter((name) => name !== "children");
}

function textOf(file: string, pending?: PendingFiles): string {
  try {
    return pending?.get(file) ?? readTextFile(file)?.text ?? "";
  } catch (error) {
    if (isEmailError(error)) return "";
    throw error;
  }
}

/** The props that each template can't do without, by file. A file that can't be understood has none. */
export function requiredProps(files: string[], pending?: PendingFiles): Map<string, string[]> {
  const project = createProject(pending);
  const add = (file: string): SourceFile =>
    project.createSourceFile(file, textOf(file, pending), { overwrite: true });
  const others = [...(pending?.keys() ?? [])].filter(
    (file) => /\.[jt]sx$/.test(file) && !files.includes(file),
  );
  for (const file of others) add(file);
  const sources = files.map((file) => [file, add(file)] as const);
  return new Map(sources.map(([file, source]) => [file, requiredOf(source)]));
}
