import { ts } from "ts-morph";

/** The compiler keeps comments and drops blank lines, so each blank line passes through as a comment. */
const BLANK = "//blank-line//";

/** The JavaScript of a TypeScript file, unformatted. Empty where it held only types. */
export function stripTypes(source: string, fileName: string): string {
  const marked = source.replace(/^\/\/\/ <reference .*\n/gm, "").replace(/^(?=\n)/gm, BLANK);
  // A comment at the very top would be dropped with an `import type` below it.
  const [header = ""] = /^(\/[/*].*\n)+(?=import )/.exec(marked) ?? [];
  const { outputText } = ts.transpileModule(marked.slice(header.length), {
    fileName,
    compilerOptions: {
      target: ts.ScriptTarget.ESNext,
      module: ts.ModuleKind.ESNext,
      jsx: ts.JsxEmit.Preserve,
      newLine: ts.NewLineKind.LineFeed,
    },
  });
  const code = outputText.replace(new RegExp(`^ *${BLANK}`, "gm"), "").replace(/^export \{\};\n/m, "");
  return code.trim() === "" ? "" : header + code;
}
