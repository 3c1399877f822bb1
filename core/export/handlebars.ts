import { escapeHtml } from "../templates/analysis/markers.js";
import { mapParts, type Part, type Parts, type Piece } from "./document/parts.js";
import { type Expr, type Read, typeOf } from "./trace/expr.js";

/** Names that Handlebars would read as a helper or a keyword, and not as a prop. */
const TAKEN =
  /^(if|unless|each|with|log|lookup|(blockH|h)elperMissing|else|this|true|false|null|undefined|as|eq|[lg][te]|not|and|or|defined|add|sub|mul|div|mod|encode|preview|oneLine)$/;

export interface HandlebarsTemplates extends Record<keyof Parts, string> {
  needsHelpers: boolean;
}

type Token = string | { tag: string; block?: boolean };

const segment = (key: string | number): string =>
  typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key) && !TAKEN.test(key) ? key : `[${key}]`;

/** Separates characters that Handlebars would read as one token. The comment trims the space before it. */
const SEPARATOR = " {{~!}}";

function write(tokens: Token[]): string {
  let source = "";
  let afterTag = false;
  for (const token of tokens) {
    const text = typeof token === "string" ? token.replace(/\{(?=\{)/g, `{${SEPARATOR}`) : token.tag;
    if (text.startsWith("{") && /[{\\]/.test(source.slice(-1))) source += SEPARATOR;
    // Handlebars drops a line that holds only a block's tag.
    const alone =
      typeof token !== "string" && token.block && source.slice(source.lastIndexOf("\n") + 1).trim() === "";
    if (alone || (afterTag && text.startsWith("}"))) source += "{{!}}";
    source += text;
    afterTag = typeof token !== "string";
  }
  return source;
}

/** Prints the three templates of a mail. */
export function printHandlebars({ subject, html, text }: Parts): HandlebarsTemplates {
  let needsHelpers = false;
  const loops: number[] = [];
  const variable = (name: string, loop: number): string =>
    `${name}${loops.indexOf(loop) > 0 ? loops.indexOf(loop) + 1 : ""}`;

  function pathOf({ loop, path }: Read): string {
    const root = loop
      ? variable("item", loop)
      : loops.length > 0
        ? "@root"
        : TAKEN.test(String(path[0])) && "this";
    return [root, ...path.map(segment)].filter(Boolean).join(".");
  }

  function helper(name: string, args: Piece[]): string {
    needsHelpers = true;
    return [name, ...args.map(operand)].join(" ");
  }

  function expression(expr: Expr): string {
    if (expr.op === "read") return pathOf(expr);
    if (expr.op === "index") return variable("index", expr.loop);
    if (expr.op === "literal")
      return typeof expr.value === "string" ? operand(expr.value) : String(expr.value);
    const [first] = expr.args;
    if (expr.op === "length" && first?.op === "read") return `${pathOf(first)}.length`;
    if (expr.op === "defined" && first && typeOf(first) === "object") return expression(first);
    return helper(expr.op, expr.args);
  }

  function operand(piece: Piece): string {
    if (typeof piece === "string") return `"${piece.replaceAll('"', '\\"')}"`;
    const source = expression(piece);
    return piece.op !== "literal" && /^\w+ /.test(source) ? `(${source})` : source;
  }

  function tokens(parts: Part[], mode: keyof Parts): Token[] {
    const value = (expr: Expr, raw: boolean): Token => {
      const source =
        mode === "subject" && typeOf(expr) === "string" ? helper("oneLine", [expr]) : expression(expr);
      return { tag: raw ? `{{{${source}}}}` : `{{${source}}}` };
    };
    const block = (source: string): Token => ({ tag: `{{${source}}}`, block: true });
    return parts.flatMap((part): Token[] => {
      if (typeof part === "string") return [part];
      switch (part.is) {
        case "print":
          return [value(part.expr, mode !== "html" || part.as === "markup")];
        case "address": {
          const pieces = part.pieces.map((piece) =>
            typeof piece === "string" ? escapeHtml(piece) : value(piece, false),
          );
          return [`${part.name}="`, ...pieces, '"'];
        }
        case "preview":
          return [{ tag: `{{${helper(`preview ${part.limit}`, part.pieces)}}}` }];
        case "if": {
          const [name, test] =
            part.test.op === "not" ? ["unless", part.test.args[0] ?? ""] : ["if", part.test];
          const otherwise = part.no.length > 0 ? [block("else"), ...tokens(part.no, mode)] : [];
          return [
            block(`#${name} ${operand(test)}`),
            ...tokens(part.yes, mode),
            ...otherwise,
            block(`/${name}`),
          ];
        }
        case "range": {
          const list = pathOf(part.list);
          loops.push(part.loop);
          const names = `${variable("item", part.loop)} ${variable("index", part.loop)}`;
          const body = tokens(part.body, mode);
          loops.pop();
          return [block(`#each ${list} as |${names}|`), ...body, block("/each")];
        }
        default:
          return [part.text];
      }
    });
  }

  const print = (parts: Part[], mode: keyof Parts): string =>
    write(
      tokens(
        mapParts(parts, (part) => [typeof part !== "string" && "text" in part ? part.text : part]),
        mode,
      ),
    );
  return {
    subject: print(subject, "subject"),
    html: print(html, "html"),
    text: print(text, "text"),
    needsHelpers,
  };
}
