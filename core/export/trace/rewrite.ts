import type { AnyNode } from "acorn";
import { HOOKS } from "../../templates/analysis/open.js";
import { type Rule, reprint, type Syntax } from "../../templates/analysis/syntax.js";
import { binary, hook, rewriteExpression, type Site } from "./rewrite-expressions.js";
import { type FunctionNode, isFunction, isTraceable } from "./scopes.js";

const CLOCK_OR_DICE = /^(new Date\(\)|Date\.now\(\)|Math\.random\(\))$/;

/** Whether this is a function of the template's own, which can take a stand-in for a prop. */
export function isRewritten(fn: unknown): boolean {
  return typeof fn === "function" && /^[^(]*\(\.\.\.__args\)/.test(Function.prototype.toString.call(fn));
}

/** A pattern's default, or a pattern within it, gets its value through a hook: no object has the key `nothing`. */
function binding(key: string, node: AnyNode, { print }: Site): string {
  if (node.type === "Identifier") return `${key}: ${node.name}`;
  const held = `__held${node.start}`;
  const target = node.type === "AssignmentPattern" ? node.left : node;
  const value =
    node.type === "AssignmentPattern" ? hook("orDefault", node, held, `() => (${print(node.right)})`) : held;
  const unpacked = target.type === "Identifier" ? value : hook("unpack", node, value);
  return `${key}: ${held}, [${HOOKS}.nothing]: ${print(target)} = ${unpacked}`;
}

function rewriteFunction(node: FunctionNode, site: Site): string {
  const parent = site.parents.at(-1);
  const isMethod = parent?.type === "MethodDefinition" || (parent?.type === "Property" && parent.method);
  const arrow = node.type === "ArrowFunctionExpression";
  const head = arrow ? "(...__args) =>" : `${isMethod ? "" : `function ${node.id?.name ?? ""}`}(...__args)`;
  const parameters = node.params.map((param, at) =>
    param.type === "RestElement"
      ? `var ${site.print(param.argument)} = __args.slice(${at});`
      : `var { ${binding(String(at), param, site)} } = __args;`,
  );
  const body =
    node.body.type === "BlockStatement" ? site.print(node.body) : `return (${site.print(node.body)});`;
  return `${head} { return ${hook("run", node, `() => { ${parameters.join(" ")} ${body} }`)}; }`;
}

function rewriteStatement(node: AnyNode, site: Site): string | undefined {
  const { parents, print, source } = site;
  if (node.type === "SwitchStatement")
    return `{ const __on = (${print(node.discriminant)}); switch (true) { ${node.cases.map(print).join("\n")} } }`;
  if (node.type !== "Property" || parents.at(-1)?.type !== "ObjectPattern") return undefined;
  const holder = parents.findLast(({ type }) => !/Pattern$|^Property$/.test(type));
  if (!holder || !(holder.type === "VariableDeclarator" || isFunction(holder))) return undefined;
  return binding(node.computed ? `[${print(node.key)}]` : source(node.key), node.value, site);
}

/** Adds the hook that an expression needs for the place where it stands. */
function inPlace(node: AnyNode, parent: AnyNode | undefined, text: string): string {
  if (parent && "test" in parent && parent.test === node) {
    if (parent.type === "IfStatement") return hook("test", node, text);
    if (parent.type === "SwitchCase") return ` ${hook("test", node, binary(node, "===", "__on", text))}`;
    if (parent.type !== "ConditionalExpression") return hook("loopTest", node, text);
  }
  const unpacked =
    parent?.type === "SpreadElement" ||
    ((parent?.type === "ForOfStatement" || parent?.type === "ForInStatement") && parent.right === node) ||
    (parent?.type === "VariableDeclarator" && parent.init === node && parent.id.type !== "Identifier");
  return unpacked ? hook("unpack", node, text) : text;
}

/** Makes the template's functions run on stand-ins. `onFrozen` hears of values that would differ at each send. */
export function tracingRule({ code }: Syntax, onFrozen: (text: string, offset: number) => void): Rule {
  const source = (node: AnyNode): string => code.slice(node.start, node.end);
  const isSample = (node: AnyNode): boolean =>
    node.type === "AssignmentExpression" && source(node.left).endsWith(".PreviewProps");
  return (node, print, parents) => {
    if (
      /^(New|Call)Expression$/.test(node.type) &&
      CLOCK_OR_DICE.test(source(node)) &&
      !parents.some(isSample)
    )
      onFrozen(source(node), node.start);
    const site: Site = { parents, print, source, unchanged: () => reprint(code, node, print) };
    if (isFunction(node)) return isTraceable(node, parents.at(-1)) ? rewriteFunction(node, site) : undefined;
    const at = parents.findLastIndex(isFunction);
    const enclosing = parents[at];
    if (!enclosing || !isFunction(enclosing) || !isTraceable(enclosing, parents[at - 1])) return undefined;
    const text = rewriteStatement(node, site) ?? rewriteExpression(node, site) ?? site.unchanged();
    return inPlace(node, parents.at(-1), text);
  };
}
