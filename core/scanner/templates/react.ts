import { ts } from "ts-morph";
import { type Codebase, importersOfPackages, parseAll } from "../source/codebase.js";
import { exportsOf } from "../source/exports.js";
import { outlineOf } from "../source/outline.js";
import {
  cached,
  contains,
  descendants,
  enclosingFunction,
  type FunctionNode,
  isFunction,
  nameOf,
  namePath,
} from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { implementersOf } from "../values/injection.js";
import { namespaceOf } from "../values/modules.js";
import { type Env, type Jsx, ofKind } from "../values/value.js";
import { propsOf } from "./variables.js";

const PACKAGES =
  /^(react-email|@react-email\/(?!render).*|jsx-email|@jsx-email\/.*|mjml-react|@faire\/mjml-react)$/;
const DOCUMENT = /^(Html|html|Body|Mjml)$/;

const tagsIn = cached((fn: FunctionNode) => descendants(fn, ts.isJsxOpeningLikeElement));

function componentsOf({ tagName }: ts.JsxOpeningLikeElement, env: Env): FunctionNode[] {
  return /^[a-z][\w-]*$/.test(tagName.getText())
    ? []
    : callables(evaluate(tagName, env)).map(({ node }) => node);
}

function isDefaultExport(fn: FunctionNode): boolean {
  return callables(namespaceOf(fn.getSourceFile()).get("default")).some(({ node }) => node === fn);
}

export function isComponent(fn: FunctionNode): boolean {
  return (
    tagsIn(fn).length > 0 &&
    (/^[A-Z][a-z]/.test(nameOf(fn)) || (isDefaultExport(fn) && !enclosingFunction(fn)))
  );
}

function isLayout(fn: FunctionNode): boolean {
  return propsOf(fn).includes("children");
}

/** In `<>{this.render(data)}</>`, the template is the subclass's `render` method. */
function rendersIn(node: ts.Node, env: Env): FunctionNode[] {
  return descendants(node, ts.isCallExpression)
    .filter(({ expression }) => namePath(expression).join(".") === "this.render")
    .flatMap(({ expression }) => callables(evaluate(expression, env)).map((fn) => fn.node))
    .filter(hasJsx);
}

/** The template components that a JSX element renders. A component that only wraps others is skipped. */
export function templatesIn({ node, env }: Jsx, sending: ts.Node[]): FunctionNode[] {
  const owner = enclosingFunction(node);
  const isApart = owner !== undefined && !sending.includes(owner);
  if (isApart && isComponent(owner) && !isLayout(owner)) return [owner];
  const tags = descendants(node, ts.isJsxOpeningLikeElement).filter(
    (tag) => enclosingFunction(tag) === owner,
  );
  const [first] = tags
    .map((tag) => componentsOf(tag, env).filter((fn) => !isLayout(fn)))
    .filter((some) => some.length > 0);
  const hasOwnMarkup = descendants(node, ts.isJsxText).some((text) => !text.containsOnlyTriviaWhiteSpaces);
  if (first && !hasOwnMarkup) return first;
  return isApart ? [owner] : rendersIn(node, env);
}

/** Given one class's `render`, the `render` of every class in the app that has the same base class. */
export function rendersLike(node: ts.Node): FunctionNode[] {
  if (!ts.isMethodDeclaration(node) || nameOf(node) !== "render" || !ts.isClassLike(node.parent)) return [];
  const bases = ofKind("class", evaluate(node.parent.heritageClauses?.[0]?.types[0], undefined));
  return ofKind(
    "class",
    bases.flatMap((base) => implementersOf(base.node)),
  )
    .flatMap((other) => other.node.members.filter(ts.isMethodDeclaration))
    .filter((method) => nameOf(method) === "render" && hasJsx(method));
}

/** True when the file exists only to export this component. */
export function fillsFile(fn: FunctionNode, templates: ts.Node[]): boolean {
  const source = fn.getSourceFile();
  if (isDefaultExport(fn)) return true;
  if (templates.some((other) => other !== fn && other.getSourceFile() === source)) return false;
  const exported = callables(
    [...exportsOf(source).named.keys()].flatMap((name) => namespaceOf(source).get(name)),
  );
  return exported.length > 0 && exported.every(({ node }) => contains(fn, node));
}

/** Whole mails and their layouts, among the components that are built from an email library. */
export function findComponents(codebase: Codebase): { templates: FunctionNode[]; partials: FunctionNode[] } {
  const inTemplatesFolder = [...codebase.sources.keys()].filter((file) =>
    codebase.generated.some(({ templates }) => file.startsWith(`${templates}/`)),
  );
  const files = new Set([...importersOfPackages(codebase, PACKAGES), ...inTemplatesFolder]);
  const components = parseAll(codebase, files)
    .flatMap((source) => outlineOf(source).functions)
    .filter((fn) => !enclosingFunction(fn) && isComponent(fn));
  const children = new Map(
    components.map((fn) => [fn, tagsIn(fn).flatMap((tag) => componentsOf(tag, undefined))]),
  );
  const whole = new Set(
    components.filter(
      (fn) =>
        tagsIn(fn).some(({ tagName }) => DOCUMENT.test(tagName.getText())) ||
        fn.getSourceFile().text.includes(`${nameOf(fn)}.PreviewProps`),
    ),
  );
  for (const inner of whole) for (const [fn, used] of children) if (used.includes(inner)) whole.add(fn);
  const isPart = (fn: FunctionNode): boolean => isLayout(fn) || /(Layout|Wrapper|Base\w*)$/.test(nameOf(fn));
  const isPreview = (fn: FunctionNode): boolean =>
    tagsIn(fn).length === 1 &&
    fn.parameters.length === 0 &&
    !!children.get(fn)?.some((inner) => whole.has(inner) && !isPart(inner));
  return {
    templates: [...whole].filter((fn) => !isPart(fn) && !isPreview(fn)),
    partials: [...whole].filter(isPart),
  };
}

export function hasJsx(node: ts.Node): boolean {
  return isFunction(node) && tagsIn(node).length > 0;
}
