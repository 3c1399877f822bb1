import type { Delimiters } from "../document/parts.js";
import { allParts, joined, type Part, type Parts, type Piece } from "../document/parts.js";
import type { Field, ObjectShape, Shape } from "../props.js";
import { type Expr, type Read, typeOf } from "../trace/expr.js";
import { fieldNames } from "./names.js";

export interface GoTemplates extends Record<keyof Parts, string> {
  /** Numbers and booleans that need a pointer, because the template distinguishes "missing" from zero. */
  pointers: Set<Field>;
}

type Token = string | { action: string };

const isInt = (expr: Expr): boolean => expr.op === "index" || expr.op === "length";
const fitsInt = (expr: Expr): boolean =>
  isInt(expr) || (expr.op === "literal" && Number.isSafeInteger(expr.value));

/** Escapes a left delimiter in the text by splitting it with a space and a comment. The comment trims that space. */
function write(tokens: Token[], [left, right]: Delimiters): string {
  const separator = ` ${left}- /**/${right}`;
  const escaped = (text: string, next: string): string =>
    text.replaceAll(left.charAt(0), (first, at: number) =>
      (text.slice(at, at + left.length) + next).startsWith(left) ? first + separator : first,
    );
  const runs = joined(tokens);
  return runs
    .map((token, at) =>
      typeof token === "string" ? escaped(token, at + 1 < runs.length ? left : "") : token.action,
    )
    .join("");
}

/** Prints the three templates of a mail. */
export function printGo(parts: Parts, props: ObjectShape, delimiters: Delimiters): GoTemplates {
  const [left, right] = delimiters;
  const pointers = new Set<Field>();
  const loops: { loop: number; item: Shape | undefined }[] = [];
  // A hand-written action may have changed the dot, so paths then start from `$`.
  const hasVerbatim = allParts([...parts.html, ...parts.subject]).some(
    (part) => typeof part !== "string" && part.is === "verbatim",
  );

  function variable(name: string, loop: number): string {
    const depth = loops.findLastIndex((open) => open.loop === loop);
    return `$${name}${depth > 0 ? depth + 1 : ""}`;
  }

  function resolve({ loop, path }: Read): {
    source: string;
    shape: Shape | undefined;
    field: Field | undefined;
  } {
    let source = loop ? variable("item", loop) : loops.length > 0 || hasVerbatim ? "$" : "";
    let shape = loop ? loops.findLast((open) => open.loop === loop)?.item : props;
    let field: Field | undefined;
    for (const key of path) {
      field = shape?.is === "object" ? shape.fields.get(String(key)) : undefined;
      source =
        shape?.is === "object"
          ? `${source}.${fieldNames(shape).get(String(key))}`
          : `(index ${source} ${key})`;
      shape = shape?.is === "list" ? shape.item : field?.shape;
    }
    return { source, shape, field };
  }

  function float(expr: Expr): string {
    if (isInt(expr)) return `(float ${operand(expr)})`;
    return expr.op === "literal" ? operand(expr).replace(/^-?\d+$/, "$&.0") : operand(expr);
  }

  function test(expr: Expr): string {
    const [first] = expr.op === "length" ? expr.args : [];
    return operand(first ?? expr);
  }

  function operand(expr: Expr): string {
    if (expr.op === "literal") return JSON.stringify(expr.value);
    if (expr.op === "index") return variable("index", expr.loop);
    if (expr.op === "read") {
      const { source, field } = resolve(expr);
      return field && pointers.has(field) ? `(value ${source})` : source;
    }
    const { op, args } = expr;
    const [first = expr] = args;
    if (op === "defined" && first.op === "read") {
      const { source, field } = resolve(first);
      if (field && (first.type === "number" || first.type === "boolean")) pointers.add(field);
      return first.type === "list" ? `(defined ${source})` : source;
    }
    if (op === "length") return `(${typeOf(first) === "list" ? "len" : "length"} ${operand(first)})`;
    if (op === "encode") return `(encode ${text(first)})`;
    if (op === "not" || op === "and" || op === "or") return `(${op} ${args.map(test).join(" ")})`;
    const asWritten = typeOf(first) === "string" || (typeOf(expr) === "boolean" && args.every(fitsInt));
    return `(${op} ${args.map(asWritten ? operand : float).join(" ")})`;
  }

  function text(piece: Piece): string {
    if (typeof piece === "string") return JSON.stringify(piece).replaceAll("\uFEFF", "\\ufeff");
    return typeOf(piece) === "number" ? `(number ${float(piece)})` : operand(piece);
  }

  /** A call needs no parentheses when it is the whole action. */
  const bare = (source: string): string => (/^\(.*\)$/s.test(source) ? source.slice(1, -1) : source);
  const action = (source: string): Token => {
    // Outside a string, Go would read two closing parentheses as the delimiter `))`.
    const spaced = right.startsWith(")")
      ? source.replace(/"(?:[^"\\]|\\.)*"|\)(?=\)|$)/g, (text) => (text === ")" ? ") " : text))
      : source;
    return { action: left + (source.startsWith("(") ? " " : "") + spaced + right };
  };

  function tokens(list: Part[]): Token[] {
    return list.flatMap((part): Token[] => {
      if (typeof part === "string") return [part];
      switch (part.is) {
        case "print":
          if (part.as !== "text") return [action(`${part.as === "css" ? "css" : "raw"} ${text(part.expr)}`)];
          return [action(bare(isInt(part.expr) ? operand(part.expr) : text(part.expr)))];
        case "comment":
          return part.text ? [action(`raw ${text(part.text)}`)] : [];
        case "address":
          return [action(`address ${[part.name, ...part.pieces].map(text).join(" ")}`)];
        case "preview":
          return [action(`preview ${part.limit} ${part.pieces.map(text).join(" ")}`)];
        case "if": {
          const otherwise = part.no.length > 0 ? [action("else"), ...tokens(part.no)] : [];
          return [action(`if ${bare(test(part.test))}`), ...tokens(part.yes), ...otherwise, action("end")];
        }
        case "range": {
          const { source, shape } = resolve(part.list);
          loops.push({ loop: part.loop, item: shape?.is === "list" ? shape.item : undefined });
          const counts = JSON.stringify(part.body).includes(JSON.stringify({ op: "index", loop: part.loop }));
          const names = [...(counts ? ["index"] : []), "item"].map((name) => variable(name, part.loop));
          const body = tokens(part.body);
          loops.pop();
          return [action(`range ${names.join(", ")} := ${source}`), ...body, action("end")];
        }
        default:
          return [{ action: part.text }];
      }
    });
  }

  // A first pass finds the pointers.
  tokens([...parts.subject, ...parts.html, ...parts.text]);
  const print = (list: Part[]): string => write(tokens(list), delimiters);
  return { subject: print(parts.subject), html: print(parts.html), text: print(parts.text), pointers };
}
