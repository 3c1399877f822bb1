import { join, posix } from "node:path";
import { ts } from "ts-morph";
import { runsOnPlainNode, writtenPath } from "../host/detect/language.js";
import { importLine } from "../host/generate/wiring/insertions.js";
import type { Host } from "../host/host.js";
import { readTextFile } from "../host/text-file.js";
import { isFile } from "../scanner/engines/engine.js";
import type { Place } from "../scanner/result.js";
import { importedBy } from "../scanner/source/exports.js";
import { allCalls, lookUp } from "../scanner/source/outline.js";
import { enclosingFunction, hasModifier } from "../scanner/source/syntax.js";
import { unique } from "./names.js";

/** What a replacement line needs of the file that it goes into. */
export interface Surroundings {
  /** What our `sendEmail` is called there. */
  sender: string;
  import: string;
  notes: string[];
}

export function surroundingsOf(host: Host, { file, line }: Place): Surroundings {
  const text = readTextFile(join(host.root, file))?.text ?? "";
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const call = allCalls(source).findLast(
    (node) => source.getLineAndCharacterOfPosition(node.getStart()).line + 1 === line,
  );
  const from = posix.join(host.layout.lib, "email.ts");
  const isSetUp = host.manifest?.setup.send !== undefined;
  const isTaken = (name: string): boolean => {
    const declaration = lookUp(name, call ?? source);
    if (!declaration) return false;
    const required = ts.findAncestor(declaration, ts.isVariableDeclaration)?.initializer;
    const { specifier = "" } = importedBy(required ?? declaration) ?? {};
    const path = specifier.startsWith(".") ? posix.join(posix.dirname(file), specifier) : specifier;
    const ours = `/${posix.basename(host.layout.lib)}/email`;
    return !(isSetUp && `/${path}`.replace(/\.js$/, "").endsWith(ours));
  };
  const sender = isTaken("sendEmail") ? unique("sendTemplate", isTaken) : "sendEmail";

  // Node takes a `.js` file that has an `import` for an ES module, whatever package.json says.
  const isModule = runsOnPlainNode(host) && source.statements.some(ts.isImportDeclaration);
  const plain = importLine(host, isModule ? file.replace(/\.js$/, ".mjs") : file, {
    names: ["sendEmail"],
    from,
  });
  const alias = `sendEmail${plain.startsWith("import") ? " as" : ":"} ${sender}`;
  const holder = call && enclosingFunction(call);
  const canAwait = holder ? hasModifier(holder, ts.SyntaxKind.AsyncKeyword) : ts.isExternalModule(source);
  const own = writtenPath(host, from);
  return {
    sender,
    import: sender === "sendEmail" ? plain : plain.replace("sendEmail", alias),
    notes: [
      sender !== "sendEmail" && `this file has a sendEmail of its own, so ours is imported as ${sender}`,
      !canAwait && "it needs an async function around it",
      !isSetUp &&
        isFile(join(host.root, own)) &&
        `${own} is the app's own: give init a --lib-dir, and import from there`,
    ].filter((note) => note !== false),
  };
}
