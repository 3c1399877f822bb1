import type { Options } from "prettier";
import * as estree from "prettier/plugins/estree";
import * as typescript from "prettier/plugins/typescript";
import { format } from "prettier/standalone";

export type CodeStyle = Pick<
  Options,
  "singleQuote" | "semi" | "useTabs" | "tabWidth" | "printWidth" | "objectWrap"
>;

const USUAL_WIDTHS = [80, 100, 110, 120];

/** Reads no config and no plugin of the host's. Throws on code that doesn't parse. */
export function formatCode(code: string, path: string, style: CodeStyle = {}): Promise<string> {
  // The plugin's own types are empty.
  const plugins = [typescript, estree as object];
  return format(code, { parser: "typescript", filepath: path, plugins, printWidth: 110, ...style });
}

/** The style that this code appears to be written in. */
export function styleOf(code: string): Required<CodeStyle> {
  const lines = code.split("\n").filter((line) => !/^\s*(\/\/|\/?\*)/.test(line));
  const count = (pattern: RegExp): number => lines.filter((line) => pattern.test(line)).length;
  const indent = lines.map((line) => /^[ \t]+(?=\S)/.exec(line)?.[0]).find(Boolean) ?? "  ";
  // No formatter breaks a string.
  const widest = Math.max(0, ...lines.filter((line) => !/["'`]/.test(line)).map(({ length }) => length));
  return {
    singleQuote: count(/^[^"`]*'/) > count(/^[^'`]*"/),
    semi: count(/;\s*(\/\/.*)?$/) >= count(/^(import|export|const|let)\b.*[\w)'"\]]$/),
    useTabs: indent.includes("\t"),
    tabWidth: indent.includes("\t") ? 2 : indent.length,
    printWidth: USUAL_WIDTHS.find((width) => width >= widest) ?? 120,
    objectWrap: "preserve",
  };
}
