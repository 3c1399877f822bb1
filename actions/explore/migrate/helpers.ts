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
import type { Helper } from "../engines/engine.js";
import { Unconvertible } from "../engines/form.js";
import type { Kind } from "./shape.js";

type Fn = ArrowFunction | FunctionDeclaration | FunctionExpression | MethodDeclaration;

export interface CarriedHelper extends Helper {
  file: string;
  parameterKinds: (Kind | undefined)[];
  /** A module that exports it as a plain function of this name. */
  module(name: string): string;
}

const HANDLEBARS = /^(Handlebars|handlebars|hbs)$/;
const SAFE_STRING = /^(\w+\.)*SafeString$/;
const KINDS = new Map<string | undefined, Kind>([
  ["number", "number"],
  ["string", "text"],
  ["Date", "date"],
  ["boolean", "boolean"],
]);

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
  if (/^(\.|[@~]\/|#|src\/)/.test(from))
    throw new Unconvertible(`uses ${name}, from another file of the app`);
  const isNamed = Node.isImportSpecifier(declaration) || Node.isBindingElement(declaration);
  const clause = isNamed
    ? `{ ${declaration.getText().replace(":", " as ")} }`
    : Node.isNamespaceImport(declaration)
      ? declaration.getText()
      : name;
  return `import ${clause} from ${JSON.stringify(from)};`;
}

/** The imports and top-level declarations that `node` needs, each after those that it needs itself. */
function needsOf(node: Node, found = new Map<Node, string>()): Map<Node, string> {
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
    if (!imported && !Node.isSourceFile(statement?.getParent()))
      throw new Unconvertible(`uses ${name}, from the code around it`);
    found.set(declaration, "");
    if (!imported) needsOf(declaration, found).delete(declaration);
    const text = Node.isVariableDeclaration(declaration)
      ? `const ${declaration.getText()};`
      : declaration.getText().replace(/^export\s+(default\s+)?/, "");
    found.set(declaration, imported ?? text);
  }
  return found;
}

/** The function's body as text, with `change` asked about each node from the top down. */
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

function carry(fn: Fn): CarriedHelper {
  const needs = [...needsOf(fn).values()]
    .sort((a, b) => Number(b.startsWith("import ")) - Number(a.startsWith("import ")))
    .join("\n");
  const all = fn.getParameters().filter((parameter) => parameter.getName() !== "this");
  const options = /^_?(options|opts|block)$/.exec(all.at(-1)?.getName() ?? "")?.[0];

  let kind: Helper["kind"] = "text";
  const body = rewritten(fn.getBody() ?? fn, (node) => {
    const callee =
      Node.isCallExpression(node) || Node.isNewExpression(node) ? node.getExpression().getText() : "";
    const [argument] = Node.isCallExpression(node) || Node.isNewExpression(node) ? node.getArguments() : [];
    if (SAFE_STRING.test(callee)) {
      kind = "html";
      return `(${argument?.getText()})`;
    }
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
  if (bound || parameters.some((parameter) => parameter.isRestParameter()))
    throw new Unconvertible(`depends on Handlebars' ${bound ?? "way of calling it"}`);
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
    parameterKinds: parameters.map((parameter) => KINDS.get(parameter.getTypeNode()?.getText())),
    module: (name) =>
      `${head}${needs}\n\nexport function ${name}(${parameters.map(parameterText).join(", ")}) ${block}\n`,
    load: () => loadOriginal(fn, needs),
  };
}

/** A helper as a plain function, or why it can't be one. */
export function carryHelper(node: Node | undefined): CarriedHelper | string {
  if (
    !Node.isArrowFunction(node) &&
    !Node.isFunctionExpression(node) &&
    !Node.isFunctionDeclaration(node) &&
    !Node.isMethodDeclaration(node)
  ) {
    return "isn't a function that can be traced";
  }
  try {
    return carry(node);
  } catch (error) {
    if (error instanceof Unconvertible) return error.message;
    throw error;
  }
}
