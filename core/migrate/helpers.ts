import { createRequire } from "node:module";
import { transform } from "esbuild";
import Handlebars from "handlebars";
import {
  type ArrowFunction,
  type FunctionDeclaration,
  type FunctionExpression,
  type MethodDeclaration,
  Node,
  type ParameterDeclaration,
  SyntaxKind,
} from "ts-morph";
import type { CopiedHelper, PassedHelper } from "../scanner/engines/engine.js";
import { Unconvertible } from "../scanner/engines/form.js";
import type { Kind } from "./shape.js";

/** Thrown when a helper depends on app code that can't be copied with it. */
class NeedsApp extends Error {}

const HANDLEBARS = /^(Handlebars|handlebars|hbs)$/;

/** Rewrites an import or a `require` of a package as an import statement. */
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

/** The imports and top-level declarations that `node` depends on, in dependency order. */
function dependenciesOf(node: Node, found = new Map<Node, string>()): Map<Node, string> {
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
    // A copy of a `let` variable would miss the app's later assignments.
    if (!imported && Node.isVariableStatement(statement) && statement.getDeclarationKind() === "let")
      throw new NeedsApp();
    found.set(declaration, "");
    if (!imported) dependenciesOf(declaration, found).delete(declaration);
    const text = Node.isVariableDeclaration(declaration)
      ? `const ${declaration.getText()};`
      : declaration.getText().replace(/^export\s+(default\s+)?/, "");
    found.set(declaration, imported ?? text);
  }
  return found;
}

type Fn = ArrowFunction | FunctionDeclaration | FunctionExpression | MethodDeclaration;

export interface ExtractedHelper extends CopiedHelper {
  file: string;
  parameterKinds: (Kind | undefined)[];
  /** A module that exports it as a plain function of this name. */
  module(name: string): string;
}

export type AppHelper = ExtractedHelper | (PassedHelper & { file: string; line: number });

const SAFE_STRING = /^(\w+\.)*SafeString$/;
const KINDS = new Map<string | undefined, Kind>([
  ["number", "number"],
  ["string", "text"],
  ["Date", "date"],
  ["boolean", "boolean"],
]);

export function isFn(node: Node | undefined): node is Fn {
  return (
    Node.isArrowFunction(node) ||
    Node.isFunctionExpression(node) ||
    Node.isFunctionDeclaration(node) ||
    Node.isMethodDeclaration(node)
  );
}

/** The expressions that a function returns, without those of the functions in it. */
export function resultsOf(fn: Fn): Node[] {
  const body = fn.getBody();
  if (!Node.isBlock(body)) return body ? [body] : [];
  return body
    .getDescendantsOfKind(SyntaxKind.ReturnStatement)
    .filter((each) => each.getFirstAncestor(isFn) === fn)
    .flatMap((each) => each.getExpression() ?? []);
}

/** A node's text, with each descendant replaced by what `change` returns for it, if anything. */
function rewritten(node: Node, change: (node: Node) => string | undefined): string {
  const changed = change(node);
  if (changed !== undefined) return changed;
  const whole = node.getSourceFile().getFullText();
  let [text, from] = ["", node.getStart()];
  for (const child of node.forEachChildAsArray()) {
    text += whole.slice(from, child.getStart()) + rewritten(child, change);
    from = child.getEnd();
  }
  return text + whole.slice(from, node.getEnd());
}

async function loadOriginal(fn: Fn, needs: string): Promise<(...args: unknown[]) => unknown> {
  const original = Node.isMethodDeclaration(fn)
    ? `Object.values({${fn.getText()}})[0]`
    : fn.getText().replace(/^export\s+(default\s+)?/, "");
  const { code } = await transform(`${needs}\nexport default (${original});`, {
    loader: "ts",
    format: "cjs",
  });
  const module: { exports: { default?: (...args: unknown[]) => unknown } } = { exports: {} };
  const load = createRequire(fn.getSourceFile().getFilePath());
  new Function("module", "require", "Handlebars", "handlebars", "hbs", code)(
    module,
    load,
    Handlebars,
    Handlebars,
    { ...Handlebars, handlebars: Handlebars },
  );
  return module.exports.default ?? (() => undefined);
}

const isSafeString = (node: Node): boolean =>
  Node.isNewExpression(node) && SAFE_STRING.test(node.getExpression().getText());

/** Handlebars escapes a helper's result unless it is a SafeString. A component must know in advance which it is. */
function outputKind(fn: Fn): "text" | "html" {
  if (!fn.getDescendants().some(isSafeString)) return "text";
  if (resultsOf(fn).every((each) => isSafeString(each) || /^(""|''|null|undefined)$/.test(each.getText())))
    return "html";
  throw new Unconvertible("returns both HTML and text");
}

/** A parameter whose fields are read is one of the app's own objects. */
function parameterKind(parameter: ParameterDeclaration, code: string): Kind | undefined {
  const fields = [...code.matchAll(/(?<![\w$.])([\w$]+)\??\.(?!length\b)\w+\b(?!\()/g)];
  const isObject = fields.some(([, owner]) => owner === parameter.getName());
  return KINDS.get(parameter.getTypeNode()?.getText()) ?? (isObject ? "other" : undefined);
}

function asPassedHelper(fn: Fn): AppHelper | string {
  const text = fn.getBody()?.getText() ?? "";
  if (/\.(fn|inverse)\b(?!\s*[=!]=)/.test(text)) return "does more with its block than choose it";
  if (/\b(options|opts)\??\.data\b|\.data\??\.root\b/.test(text)) return "reads Handlebars' own data";
  return {
    kind: outputKind(fn),
    passed: true,
    readsThis: !Node.isArrowFunction(fn) && fn.getDescendantsOfKind(SyntaxKind.ThisKeyword).length > 0,
    readsHash:
      /\b(hash|arguments)\b/.test(fn.getText()) || fn.getParameters().some((each) => each.isRestParameter()),
    file: fn.getSourceFile().getFilePath(),
    line: fn.getStartLineNumber(),
  };
}

function copyHelper(fn: Fn): ExtractedHelper {
  let kind: CopiedHelper["kind"] = outputKind(fn);
  const needs = [...dependenciesOf(fn).values()]
    .sort((a, b) => Number(b.startsWith("import ")) - Number(a.startsWith("import ")))
    .join("\n");
  const all = fn.getParameters().filter((parameter) => parameter.getName() !== "this");
  const options = /^_?(options|opts|block)$/.exec(all.at(-1)?.getName() ?? "")?.[0];
  const body = rewritten(fn.getBody() ?? fn, (node) => {
    const callee =
      Node.isCallExpression(node) || Node.isNewExpression(node) ? node.getExpression().getText() : "";
    const [argument] = Node.isCallExpression(node) || Node.isNewExpression(node) ? node.getArguments() : [];
    if (SAFE_STRING.test(callee)) return `(${argument?.getText()})`;
    if (![`${options}.fn`, `${options}.inverse`].includes(callee) || argument?.getText() !== "this")
      return undefined;
    kind = "test";
    return String(callee.endsWith(".fn"));
  });
  const code = body.replace(/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*/g, "");
  const readsHash = new RegExp(`\\b${options}\\??\\.hash\\b`, "g");
  const parameters = options && !code.match(readsHash) ? all.slice(0, -1) : all;
  const [bound] =
    new RegExp(
      `(?<![\\w.])(this|arguments|Handlebars|handlebars|hbs${options ? `|${options}` : ""})\\b`,
    ).exec(code.replace(readsHash, "")) ?? [];
  if (bound || parameters.some((parameter) => parameter.isRestParameter())) throw new NeedsApp();
  const file = fn.getSourceFile().getFilePath();
  const isTyped =
    /ts$/.test(file) && parameters.every((parameter) => KINDS.has(parameter.getTypeNode()?.getText()));
  const head = isTyped
    ? ""
    : "// @ts-nocheck: copied from a Handlebars helper, whose arguments nothing checked.\n";
  const parameterText = (parameter: ParameterDeclaration): string =>
    isTyped
      ? parameter.getText()
      : [parameter.getNameNode(), parameter.getInitializer()]
          .flatMap((part) => part?.getText() ?? [])
          .join(" = ");
  const block = Node.isBlock(fn.getBody()) ? body : `{ return ${body}; }`;
  return {
    kind,
    file,
    parameters: parameters.length,
    parameterKinds: parameters.map((parameter) => parameterKind(parameter, code)),
    module: (name) =>
      `${head}${needs}\n\nexport function ${name}(${parameters.map(parameterText).join(", ")}) ${block}\n`,
    load: () => loadOriginal(fn, needs),
  };
}

/** Copies a helper as a plain function, or else makes it a prop. Returns the reason if neither is possible. */
export function extractHelper(node: Node | undefined): AppHelper | string {
  if (!isFn(node) || !node.getBody()) return "isn't a function that can be traced";
  try {
    return copyHelper(node);
  } catch (error) {
    if (error instanceof NeedsApp) return asPassedHelper(node);
    if (error instanceof Unconvertible) return error.message;
    throw error;
  }
}
