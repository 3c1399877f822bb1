import { readFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { ts } from "ts-morph";
import { lineAt } from "../finding.js";
import type { Place } from "./project.js";

export interface TriggerCall extends Place {
  /** `trigger` or `executeAutomation`, and its first argument. */
  callee: string;
  name: string;
  /** The keys of its `data`. */
  keys: string[];
}

const CALLEES = ["trigger", "executeAutomation"];
const MAX_SOURCE_BYTES = 1_000_000;

/** The properties of an object written out in full; undefined for anything that may hold more. */
function propertiesOf(node: ts.Node | undefined): Map<string, ts.Node> | undefined {
  if (!node || !ts.isObjectLiteralExpression(node)) return undefined;
  const properties = new Map<string, ts.Node>();
  for (const property of node.properties) {
    if (!property.name || ts.isComputedPropertyName(property.name)) return undefined;
    properties.set(property.name.text, ts.isPropertyAssignment(property) ? property.initializer : property);
  }
  return properties;
}

function callsIn(file: string, text: string): TriggerCall[] {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const calls: TriggerCall[] = [];
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return;
    const [name, input] = node.arguments;
    const properties = propertiesOf(input);
    const data = properties?.has("data") ? propertiesOf(properties.get("data")) : new Map();
    const callee = node.expression.text;
    if (
      !CALLEES.includes(callee) ||
      !name ||
      !ts.isStringLiteralLike(name) ||
      !properties?.has("to") ||
      !data
    )
      return;
    calls.push({
      file,
      line: lineAt(text, node.getStart(source)),
      callee,
      name: name.text,
      keys: [...data.keys()],
    });
  };
  visit(source);
  return calls;
}

/** The app's calls that start a run and spell out all of its data. */
export async function findTriggerCalls(root: string): Promise<TriggerCall[]> {
  const files = await glob("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", {
    cwd: root,
    stats: true,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: ["**/node_modules/**", "{dist,build,out,coverage}/**", "**/*.{test,spec}.*"],
  });
  return files.flatMap(({ path, stats }) => {
    const text = (stats?.size ?? 0) > MAX_SOURCE_BYTES ? "" : readFileSync(join(root, path), "utf8");
    return text.includes("automations") && CALLEES.some((callee) => text.includes(`${callee}(`))
      ? callsIn(path, text)
      : [];
  });
}
