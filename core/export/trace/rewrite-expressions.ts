import type { AnyNode, AssignmentExpression, CallExpression, MemberExpression } from "acorn";
import { HOOKS } from "../../templates/analysis/open.js";
import { isOptional, isReference, ownerOf } from "./scopes.js";

export interface Site {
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

export const hook = (name: string, { start }: AnyNode, ...args: unknown[]): string =>
  `${HOOKS}.${name}(${[start, ...args.map((arg) => `(${arg})`)].join(", ")})`;

export const binary = (node: AnyNode, operator: string, a: string, b: string): string =>
  hook("binary", node, `"${operator}"`, a, b, `(a, b) => a ${operator} b`);

const isOrdinary = ({ object, property }: MemberExpression): boolean =>
  object.type !== "Super" && property.type !== "PrivateIdentifier";

const keyOf = ({ computed, property }: MemberExpression, { print, source }: Site): string =>
  computed ? print(property) : JSON.stringify(source(property));

function writing(target: AnyNode, text: string, { parents }: Site): string {
  const owner = ownerOf(target, parents);
  return owner === undefined ? text : `(${hook("write", target, owner)}, ${text})`;
}

/** A statement is there for its effect, so its branches belong to the function around it. */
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

/** The expression with a hook in place of its operator, or undefined where it can stay. */
export function rewriteExpression(node: AnyNode, site: Site): string | undefined {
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
