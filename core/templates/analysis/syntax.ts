import { SourceMap } from "node:module";
import { dirname, resolve } from "node:path";
import { type AnyNode, parse } from "acorn";
import type { LoadedTemplate } from "../load.js";
import type { Place } from "../load-error.js";
import { OWN_RUNTIME } from "../packages.js";

/** Whose code a statement of the bundle is: the host's, React Email's, our renderer's, or another package's. */
type Origin = "host" | "components" | "renderer" | "other";

/** A template's bundle, parsed. Its imports are resolved, its types gone and its JSX turned into calls. */
export interface Syntax {
  code: string;
  statements: { node: AnyNode; origin: Origin }[];
  /** The file and line behind an offset in `code`. */
  placeOf(offset: number): Place;
}

/** Gives a node's new text, or undefined to keep it. `print` rewrites a node below it. */
export type Rule = (
  node: AnyNode,
  print: (node: AnyNode) => string,
  parents: AnyNode[],
) => string | undefined;

function originOf(path: string, dir: string): Origin {
  if (/^components:|node_modules\/@?react-email\//.test(path)) return "components";
  if (dirname(resolve(dir, path)) === OWN_RUNTIME) return "renderer";
  return /^(required:|empty:|<stdin>)|node_modules\//.test(path) ? "other" : "host";
}

export function parseBundle({ bundle, root, file }: LoadedTemplate, dir: string): Syntax {
  const { code, sourceMap } = bundle;
  const { body } = parse(code, { ecmaVersion: "latest", sourceType: "module" });
  let origin: Origin = "other";
  const statements = body.map((node, index) => {
    // esbuild heads the code of each file with its path.
    const before = code.slice(body[index - 1]?.end ?? 0, node.start);
    const path = /^\/\/ (.+)$/m.exec(before)?.[1];
    if (path) origin = originOf(path, dir);
    return { node, origin };
  });
  const placeOf = (offset: number): Place => {
    const lines = code.slice(0, offset).split("\n");
    const entry = new SourceMap(JSON.parse(sourceMap)).findEntry(lines.length - 1, lines.at(-1)?.length ?? 0);
    if (offset === 0 || !("originalSource" in entry)) return { file: resolve(root, file) };
    return { file: resolve(dir, decodeURIComponent(entry.originalSource)), line: entry.originalLine + 1 };
  };
  return { code, statements, placeOf };
}

function isNode(value: unknown): value is AnyNode {
  return typeof value === "object" && value !== null && "type" in value && "start" in value;
}

export function childrenOf(node: AnyNode): AnyNode[] {
  // A shorthand property's key and value cover the same text.
  if (node.type === "Property" && node.shorthand) return [node.value];
  return Object.values(node)
    .flat()
    .filter(isNode)
    .sort((a, b) => a.start - b.start);
}

/** The names that a pattern binds. */
export function boundNames(node: AnyNode): string[] {
  if (node.type === "Identifier") return [node.name];
  if (node.type === "Property") return boundNames(node.value);
  if (node.type === "AssignmentPattern") return boundNames(node.left);
  if (node.type === "VariableDeclarator" || node.type === "FunctionDeclaration")
    return node.id ? boundNames(node.id) : [];
  return /Pattern$|^RestElement$|^VariableDeclaration$/.test(node.type)
    ? childrenOf(node).flatMap(boundNames)
    : [];
}

/** A node's own text, with each of its children printed anew. */
export function reprint(code: string, node: AnyNode, print: (node: AnyNode) => string): string {
  let text = "";
  let from = node.start;
  for (const child of childrenOf(node)) {
    text += code.slice(from, child.start) + print(child);
    from = child.end;
  }
  return text + code.slice(from, node.end);
}

/** The bundle, with `rule` applied to the host's own code. */
export function rewrite({ code, statements }: Syntax, rule: Rule): string {
  const parents: AnyNode[] = [];
  const print = (node: AnyNode): string => {
    const above = [...parents];
    parents.push(node);
    const text = rule(node, print, above) ?? reprint(code, node, print);
    parents.pop();
    return text;
  };
  return statements
    .map(({ node, origin }, index) => {
      const before = code.slice(statements[index - 1]?.node.end ?? 0, node.start);
      return before + (origin === "host" ? print(node) : code.slice(node.start, node.end));
    })
    .join("");
}
