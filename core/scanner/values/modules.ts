import type { ts } from "ts-morph";
import { type Codebase, codebaseOf, fileOf } from "../source/codebase.js";
import { exportsOf, type Imported } from "../source/exports.js";
import { SOURCE } from "../source/files.js";
import { cached, escapeRegExp } from "../source/syntax.js";
import { evaluate } from "./evaluate.js";
import { entriesOf, member, withCycleGuard } from "./members.js";
import { external, literal, type ObjectValue, UNKNOWN, type Value } from "./value.js";

function wholeOf(source: ts.SourceFile): Value[] {
  return exportsOf(source).whole.flatMap((node) => evaluate(node, undefined));
}

function mayGive(text: string, name: string): boolean {
  return (
    text.includes(name) &&
    (name === "" || new RegExp(`(?<![\\w$])${escapeRegExp(name)}(?![\\w$])`).test(text))
  );
}

/** The targets of `export *`. Given a name, only those whose text may export it, so the others stay unparsed. */
function starsOf(source: ts.SourceFile, name = ""): ObjectValue[] {
  const codebase = codebaseOf(source);
  return exportsOf(source).stars.flatMap((specifier) => {
    const file = codebase.resolve(specifier, source.fileName) ?? "";
    const text = codebase.sources.get(file) ?? "";
    const target = (mayGive(text, name) || text.includes("export *")) && codebase.parse(file);
    return target ? [namespaceOf(target)] : [];
  });
}

export const namespaceOf: (source: ts.SourceFile) => ObjectValue = cached(
  (source: ts.SourceFile): ObjectValue => {
    const { named, commonJs } = exportsOf(source);
    return withCycleGuard({
      kind: "object",
      node: source,
      env: undefined,
      keys: () => [
        ...named.keys(),
        ...entriesOf([...wholeOf(source), ...starsOf(source)]).map(([key]) => key),
      ],
      get(name) {
        const nodes = named.get(name);
        if (nodes) return nodes.flatMap((node) => evaluate(node, undefined));
        if (name === "default") return commonJs ? moduleValues(source) : [];
        const whole = wholeOf(source).filter(({ kind }) => kind !== "function");
        return member([...whole, ...starsOf(source, name)], name);
      },
    });
  },
);

/** What `require` gives. */
export function moduleValues(source: ts.SourceFile): Value[] {
  const whole = wholeOf(source);
  return whole.length > 0 && exportsOf(source).named.size === 0 ? whole : [...whole, namespaceOf(source)];
}

function fileValues(codebase: Codebase, file: string, name: string): Value[] {
  // A bundler would give the template's text. Here its path is enough.
  if (!SOURCE.test(file) && !file.endsWith(".json")) return [literal(`/${file}`)];
  const source = codebase.parse(file);
  if (!source) return [UNKNOWN];
  return name === "*" ? moduleValues(source) : namespaceOf(source).get(name);
}

export function importValues({ specifier, name }: Imported, at: ts.Node): Value[] {
  const codebase = codebaseOf(at);
  // `__dirname` starts at the root.
  const file = specifier.startsWith("/")
    ? codebase.resolve(`.${specifier}`, "")
    : codebase.resolve(specifier, fileOf(at));
  if (file) return fileValues(codebase, file, name);
  const module = external(codebase.packageOf(specifier, fileOf(at)));
  return name === "*" ? [module] : member([module], name);
}
