import { ts } from "ts-morph";

/** Replaces each module specifier in `source`, and nothing else. */
export function rewriteImports(source: string, rewrite: (specifier: string) => string): string {
  let result = "";
  let copied = 0;
  for (const { fileName, pos } of ts.preProcessFile(source, true, true).importedFiles) {
    const start = source.indexOf(fileName, pos);
    result += source.slice(copied, start) + JSON.stringify(rewrite(fileName)).slice(1, -1);
    copied = start + fileName.length;
  }
  return result + source.slice(copied);
}
