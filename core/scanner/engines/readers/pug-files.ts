import { dirname, extname, join, resolve } from "node:path";
import lex from "pug-lexer";
import parse, { type Node } from "pug-parser";
import { MAX_PART_DEPTH, type Source, sourceOf } from "../engine.js";
import { Unconvertible } from "../form.js";

export interface Defined {
  node: Node;
  source: Source;
}

export function parsePug({ file, text }: Source): Node[] {
  // Add `.pug` to paths, as Pug does. Otherwise the parser treats an included file with no extension as raw text.
  const tokens = lex(text, { filename: file }).map((token) =>
    token.type === "path" && token.val && !extname(token.val) ? { ...token, val: `${token.val}.pug` } : token,
  );
  return parse(tokens, { filename: file, src: text }).nodes ?? [];
}

/** The file that an `include` or `extends` names. */
export function targetOf({ file }: Node, from: Source, root: string): Source {
  const path = file?.path ?? "";
  return sourceOf(path.startsWith("/") ? join(root, path) : resolve(dirname(from.file), path));
}

export function descendants(nodes: Node[]): Node[] {
  return nodes.flatMap((node) => {
    const children = [...(node.nodes ?? []), node.block, node.consequent, node.alternate];
    return [node, ...descendants(children.filter((child) => child !== null && child !== undefined))];
  });
}

/** Each node of a template, and of the Pug files that it includes or extends. Missing files are skipped. */
export function reachable(source: Source, root: string, seen = new Set<string>()): Defined[] {
  if (seen.has(source.file) || seen.size > MAX_PART_DEPTH * 10) return [];
  seen.add(source.file);
  return descendants(parsePug(source)).flatMap((node) => {
    if (node.type !== "Include" && node.type !== "Extends") return [{ node, source }];
    try {
      return reachable(targetOf(node, source, root), root, seen);
    } catch (error) {
      if (error instanceof Unconvertible) return [];
      throw error;
    }
  });
}
