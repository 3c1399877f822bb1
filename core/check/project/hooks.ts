import { join, posix } from "node:path";
import { ts } from "ts-morph";
import { readTextFile } from "../../host/text-file.js";
import { allCalls, findDeclaration, outlineOf, returnsOf } from "../../scanner/source/outline.js";
import { calleeName, descendants, isFunction, keyOf, unwrap } from "../../scanner/source/syntax.js";
import type { Project, ProjectRule } from "./project.js";

/** The host's `lib/automations` file, where it passes its hooks to `defineAutomations`. */
export function parseHooksFile({ root, host }: Project): ts.SourceFile | undefined {
  for (const extension of ["ts", "js"]) {
    const file = posix.join(host?.layout.lib ?? "lib", `automations.${extension}`);
    const text = readTextFile(join(root, file))?.text;
    if (text !== undefined) return ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  }
  return undefined;
}

/** Follows a name to its function or initial value. Stays at the name when other code may change what it holds. */
function resolve(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node)) return node;
  const source = node.getSourceFile();
  const declaration = findDeclaration(node.text, node);
  if (!declaration || outlineOf(source).assignments.has(node.text)) return node;
  if (isFunction(declaration)) return declaration;
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return node;
  const value = unwrap(declaration.initializer);
  // Any mention of an object besides its declaration and this one could add to it: `Object.assign(hooks, more)`.
  const mentions = descendants(source, ts.isIdentifier).filter(({ text }) => text === node.text);
  return isFunction(value) || mentions.length === 2 ? value : node;
}

/** The value of an object's property. The last one wins, as it does at run time. */
function findProperty(expression: ts.Node, name: string): ts.Node | "absent" | "unknown" {
  const object = resolve(expression);
  if (!ts.isObjectLiteralExpression(object)) return "unknown";
  for (const property of object.properties.toReversed()) {
    if (ts.isSpreadAssignment(property)) {
      const found = findProperty(property.expression, name);
      if (found !== "absent") return found;
    } else if (ts.isComputedPropertyName(property.name)) return "unknown";
    else if (keyOf(property.name) === name) {
      if (ts.isPropertyAssignment(property)) return resolve(property.initializer);
      if (ts.isShorthandPropertyAssignment(property)) return resolve(property.name);
      return ts.isMethodDeclaration(property) ? property : "unknown";
    }
  }
  return "absent";
}

function isEmpty(expression: ts.Node): boolean {
  const node = unwrap(expression);
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0;
  return node.kind === ts.SyntaxKind.NullKeyword || (ts.isIdentifier(node) && node.text === "undefined");
}

/**
 * True when the hook is left out, or returns only `undefined`, `null` or `{}`. The rules turn this into an error,
 * so it is false unless this file alone proves it.
 */
export function returnsNothing(source: ts.SourceFile, hookName: "loadData" | "audience"): boolean {
  try {
    outlineOf(source);
  } catch (error) {
    // The file is nested too deeply to analyse.
    if (error instanceof RangeError) return false;
    throw error;
  }
  const [call, ...others] = allCalls(source).filter((each) => calleeName(each) === "defineAutomations");
  if (!call || others.length > 0) return false;
  const [options] = call.arguments ?? [];
  const hook = options ? findProperty(options, hookName) : "absent";
  if (typeof hook === "string") return hook === "absent";
  return isFunction(hook) ? !hook.asteriskToken && returnsOf(hook).every(isEmpty) : isEmpty(hook);
}

export const noAudience: ProjectRule = (project) => {
  const { host, config, at } = project;
  const hooks = host?.manifest?.setup.send && parseHooksFile(project);
  if (!hooks || !returnsNothing(hooks, "audience")) return [];
  return config.automations.flatMap(({ id, trigger, enabled }, index) =>
    trigger.type === "schedule" && !trigger.to && enabled !== false
      ? {
          severity: "error",
          code: "no-audience",
          ...at(["automations", index, "trigger"]),
          message: `The schedule "${id}" has no recipients.`,
          hint: `Give its trigger a "to", or return them from audience() in ${hooks.fileName}.`,
        }
      : [],
  );
};
