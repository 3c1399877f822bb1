import { readFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { ts } from "ts-morph";
import { calleeName, descendants, namePath } from "../../scanner/source/syntax.js";
import { lineAt } from "../finding.js";
import type { Place } from "./project.js";

export interface TriggerCall extends Place {
  /** `trigger` or `executeAutomation`, and its first argument. */
  callee: string;
  name: string;
  /** The keys of its `data`. */
  keys: string[];
}

const STARTS_RUN = /^(automations\.)?(trigger|executeAutomation)$/;
const MAX_SOURCE_BYTES = 1_000_000;

/** The properties of an object literal. Undefined when a spread or a computed key may add more. */
function propertiesOf(node: ts.Node | undefined): Map<string, ts.Node> | undefined {
  if (!node || !ts.isObjectLiteralExpression(node)) return undefined;
  const properties = new Map<string, ts.Node>();
  for (const property of node.properties) {
    if (!property.name || ts.isComputedPropertyName(property.name)) return undefined;
    properties.set(property.name.text, ts.isPropertyAssignment(property) ? property.initializer : property);
  }
  return properties;
}

/** The calls in one file that start a run and write out all of its data. */
export function triggerCallsIn(file: string, text: string): TriggerCall[] {
  // Parsing is the slow part, so the text rules most files out first.
  const mayStartRun = text.includes("automations") && /\b(trigger|executeAutomation)\b/.test(text);
  if (!mayStartRun || text.startsWith("// @generated")) return [];
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  return descendants(source, ts.isCallExpression).flatMap((call) => {
    if (!STARTS_RUN.test(namePath(call.expression).join("."))) return [];
    const [name, input] = call.arguments;
    const properties = propertiesOf(input);
    const data = properties?.has("data") ? propertiesOf(properties.get("data")) : new Map();
    if (!name || !ts.isStringLiteralLike(name) || !properties?.has("to") || !data) return [];
    const line = lineAt(text, call.getStart(source));
    return { file, line, callee: calleeName(call), name: name.text, keys: [...data.keys()] };
  });
}

export async function findTriggerCalls(root: string): Promise<TriggerCall[]> {
  const files = await glob("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", {
    cwd: root,
    stats: true,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: ["**/node_modules/**", "{dist,build,out,coverage}/**", "**/*.{test,spec}.*"],
  });
  return files
    .filter(({ stats }) => (stats?.size ?? 0) <= MAX_SOURCE_BYTES)
    .flatMap(({ path }) => triggerCallsIn(path, readFileSync(join(root, path), "utf8")));
}
