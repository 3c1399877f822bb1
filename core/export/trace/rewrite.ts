import type {
  AnonymousFunctionDeclaration,
  AnyNode,
  ArrowFunctionExpression,
  AssignmentExpression,
  CallExpression,
  FunctionDeclaration,
  FunctionExpression,
  MemberExpression,
} from "acorn";
import { HOOKS } from "../../templates/analysis/open.js";
import { boundNames, childrenOf, type Rule, reprint, type Syntax } from "../../templates/analysis/syntax.js";

type FunctionNode =
  FunctionDeclaration | AnonymousFunctionDeclaration | FunctionExpression | ArrowFunctionExpression;

const isFunction = (node: AnyNode): node is FunctionNode => /^(Arrow)?Function/.test(node.type);

/** Whether the function's body can be run more than once for one call. */
function isTraceable(node: FunctionNode, parent: AnyNode | undefined): boolean {
  const kind = parent?.type === "Property" || parent?.type === "MethodDefinition" ? parent.kind : "";
  return !node.async && !node.generator && !/^(get|set|constructor)$/.test(kind);
}

function declares(node: AnyNode, name: string): boolean {
  if (node.type === "VariableDeclaration" && boundNames(node).includes(name)) return true;
  return !isFunction(node) && childrenOf(node).some((child) => declares(child, name));
}

/** The offset of the function that declares the variable behind `a`, `a.b` or `a[b].c`; -1 for the module. */
function ownerOf(target: AnyNode, parents: AnyNode[]): number | undefined {
  if (target.type === "MemberExpression") return ownerOf(target.object, parents);
  if (target.type !== "Identifier") return undefined;
  const owner = parents
    .filter(isFunction)
    .findLast(
      ({ params, body }) => params.flatMap(boundNames).includes(target.name) || declares(body, target.name),
    );
  return owner?.start ?? -1;
}

/** Whether the node is written to, or otherwise must stay a reference. */
function isReference(node: AnyNode, parents: AnyNode[]): boolean {
  const parent = parents.at(-1);
  if (!parent) return false;
  if (parent.type === "Property") return parent.value === node && parents.at(-2)?.type === "ObjectPattern";
  if (/^(Assignment|ForIn|ForOf)/.test(parent.type)) return "left" in parent && parent.left === node;
  return /^(UpdateExpression|ArrayPattern|RestElement|TaggedTemplateExpression)$/.test(parent.type);
}

/** Whether the chain has a `?.` at or before this link. */
function isOptional(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return node.optional || isOptional(node.object);
  return node.type === "CallExpression" && (node.optional || isOptional(node.callee));
}

interface Site {
  parents: AnyNode[];
  /** A node below this one, rewritten. */
  print(node: AnyNode): string;
  /** A node as it was written. */
  source(node: AnyNode): string;
  /** This node, with only its children rewritten. */
  unchanged(): string;
}

const JSX = /\.jsxs?$/;
const MUTATES = /^(push|unshift|pop|shift|splice|sort|reverse|fill|set|add|delete|clear)$/;

const hook = (name: string, { start }: AnyNode, ...args: unknown[]): string =>
  `${HOOKS}.${name}(${[start, ...args.map((arg) => `(${arg})`)].join(", ")})`;

const binary = (node: AnyNode, operator: string, a: string, b: string): string =>
  hook("binary", node, `"${operator}"`, a, b, `(a, b) => a ${operator} b`);

const isOrdinary = ({ object, property }: MemberExpression): boolean =>
  object.type !== "Super" && property.type !== "PrivateIdentifier";

const keyOf = ({ computed, property }: MemberExpression, { print, source }: Site): string =>
  computed ? print(property) : JSON.stringify(source(property));

function writing(target: AnyNode, text: string, { parents }: Site): string {
  const owner = ownerOf(target, parents);
  return owner === undefined ? text : `(${hook("write", target, owner)}, ${text})`;
}

/** An expression statement runs for its side effect, so the enclosing function explores its branches. */
function branching(node: AnyNode, text: string, { parents }: Site): string {
  return parents.at(-1)?.type === "ExpressionStatement" ? text : hook("choose", node, `() => ${text}`);
}

function call(node: CallExpression, site: Site): string | undefined {
  const { callee, arguments: args } = node;
  const { print, source } = site;
  // The third argument is the key, which isn't printed.
  if (callee.type === "SequenceExpression" && JSX.test(source(callee)))
    return hook("element", node, source(callee), ...args.slice(0, 2).map(print));
  const list = `() => [${args.map((arg) => (arg.type === "SpreadElement" ? print(arg) : `(${print(arg)})`))}]`;
  if (callee.type === "Super") return undefined;
  if (callee.type !== "MemberExpression") return hook("call", node, print(callee), list, isOptional(node));
  if (!isOrdinary(callee)) return undefined;
  const text = hook(
    "method",
    callee.property,
    print(callee.object),
    keyOf(callee, site),
    list,
    isOptional(node),
  );
  return MUTATES.test(source(callee.property)) ? writing(callee.object, text, site) : text;
}

function assignment(node: AssignmentExpression, site: Site): string {
  const [left, operator] = [site.source(node.left), node.operator.slice(0, -1)];
  if (operator === "" || !/^[\w$.]+$/.test(left)) return writing(node.left, site.unchanged(), site);
  const right = site.print(node.right);
  const value = /^(&&|\|\||\?\?)$/.test(operator)
    ? hook("choose", node, `() => ${hook("logical", node, `"${operator}"`, left, `() => (${right})`)}`)
    : binary(node, operator, left, right);
  return writing(node.left, `(${left} = ${value})`, site);
}

/** Replaces an expression's operator with a hook. Undefined if it needs none. */
function rewriteExpression(node: AnyNode, site: Site): string | undefined {
  const { print, source, parents } = site;
  switch (node.type) {
    case "ConditionalExpression": {
      const test = hook("test", node, print(node.test));
      return branching(node, `(${test} ? (${print(node.consequent)}) : (${print(node.alternate)}))`, site);
    }
    case "LogicalExpression": {
      const right = `() => (${print(node.right)})`;
      return branching(node, hook("logical", node, `"${node.operator}"`, print(node.left), right), site);
    }
    case "BinaryExpression":
      if (node.left.type === "PrivateIdentifier") return undefined;
      return binary(node, node.operator, print(node.left), print(node.right));
    case "UnaryExpression": {
      const { operator, argument } = node;
      if (operator === "delete") return writing(argument, source(node), site);
      if (operator === "void") return undefined;
      const mayBeUndeclared = operator === "typeof" && argument.type === "Identifier";
      const value = mayBeUndeclared
        ? `${source(node)} === "undefined" ? void 0 : ${argument.name}`
        : print(argument);
      return hook("unary", node, `"${operator}"`, value, `(a) => ${operator} a`);
    }
    case "TemplateLiteral": {
      if (parents.at(-1)?.type === "TaggedTemplateExpression") return undefined;
      const pieces = node.quasis.flatMap(({ value }, at) => {
        const next = node.expressions[at];
        return [JSON.stringify(value.cooked), ...(next ? [`(${print(next)})`] : [])];
      });
      return hook("concat", node, `[${pieces}]`);
    }
    case "MemberExpression":
      if (!isOrdinary(node) || isReference(node, parents)) return undefined;
      return hook("member", node.property, print(node.object), keyOf(node, site), isOptional(node));
    case "CallExpression":
      return call(node, site);
    case "NewExpression":
      return hook("construct", node, print(node.callee), `[${node.arguments.map(print)}]`);
    case "ObjectExpression":
      if (!node.properties.some(({ type }) => type === "SpreadElement")) return undefined;
      return hook("run", node, `() => (${site.unchanged()})`);
    case "AssignmentExpression":
      return assignment(node, site);
    case "UpdateExpression":
      return writing(node.argument, site.unchanged(), site);
    default:
      return undefined;
  }
}

const NONDETERMINISTIC = /^(new Date\(\)|Date\.now\(\)|Math\.random\(\))$/;

/** Whether this is one of the template's own functions, which accept symbolic values. */
export function isRewritten(fn: unknown): boolean {
  return typeof fn === "function" && /^[^(]*\(\.\.\.__args\)/.test(Function.prototype.toString.call(fn));
}

/** Passes a default or a nested pattern through a hook. No object has the key `nothing`, so its default always runs. */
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

/** Adds the hook that an expression's position needs: a test, a spread or a destructuring. */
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

/** Rewrites the template's functions to accept symbolic values. Calls `onFrozen` for values such as `Date.now()`. */
export function tracingRule({ code }: Syntax, onFrozen: (text: string, offset: number) => void): Rule {
  const source = (node: AnyNode): string => code.slice(node.start, node.end);
  const isSample = (node: AnyNode): boolean =>
    node.type === "AssignmentExpression" && source(node.left).endsWith(".PreviewProps");
  return (node, print, parents) => {
    if (
      /^(New|Call)Expression$/.test(node.type) &&
      NONDETERMINISTIC.test(source(node)) &&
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
