import { applyEdits, type JSONPath, modify } from "jsonc-parser";

/** Sets one value in JSON text, and keeps its comments and indentation. `sorted` places a new key alphabetically. */
export function setJsonValue(text: string, path: JSONPath, value: unknown, { sorted = false } = {}): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const key = String(path.at(-1));
  const edits = modify(text, path, value, {
    formattingOptions: { insertSpaces: !indent.includes("\t"), tabSize: indent.length, eol: "\n" },
    getInsertionIndex: (keys) => (sorted ? keys.filter((other) => other < key).length : keys.length),
  });
  return applyEdits(text, edits);
}
