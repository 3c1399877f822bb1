import type { Piece, Unconverted } from "../scanner/engines/form.js";
import { letsOf } from "./marks.js";
import { fixedText, type Let } from "./node.js";
import {
  code,
  codeWithFallback,
  isPrintable,
  kindOfExpr,
  type PrintContext,
  templateText,
} from "./print-expr.js";

const MAX_SOURCE_SHOWN = 2000;

export function comment(text: string): string {
  return `/* ${text.trim().replaceAll("*/", "* /")} */`;
}

export function todo({ reason, source, file, line }: Unconverted, printing: PrintContext): string {
  return comment(
    `TODO(migrate): ${reason}. ${printing.shown(file)}:${line} had: ${source.slice(0, MAX_SOURCE_SHOWN)}`,
  );
}

/** Declares the variables that the printed code uses. Goes backwards, because later ones may use earlier ones. */
export function declared(lets: Let[], printing: PrintContext): string {
  const { names } = printing;
  const lines = lets
    .toReversed()
    .map(({ local, value }) =>
      names.used.has(local) ? `const ${names.peek(local)} = ${code(value, printing)};` : "",
    );
  return lines.reverse().join("");
}

/** The body of an arrow function. */
export function returning(result: string, lets: Let[], printing: PrintContext): string {
  const lines = declared(lets, printing);
  return lines ? `{${lines} return ${result};}` : `(${result})`;
}

export function scoped(result: string, lets: Let[], printing: PrintContext): string {
  const body = returning(result, lets, printing);
  return body.startsWith("{") ? `(() => ${body})()` : body;
}

function valueText(piece: Piece, isHtml: boolean, printing: PrintContext): string {
  const branch = (pieces: Piece[]): string =>
    scoped(textCode(pieces, isHtml, printing), letsOf(pieces), printing);
  if (piece.kind === "if") {
    const [test, yes, no] = [code(piece.test, printing), branch(piece.yes), branch(piece.no)];
    return yes === `(${test})` ? `(${test} || ${no})` : `${test} ? ${yes} : ${no}`;
  }
  if (piece.kind === "each") {
    const body = returning(textCode(piece.body, isHtml, printing), letsOf(piece.body), printing);
    return `${codeWithFallback(piece.list, printing)}.map(${printing.names.parameters([piece.item, piece.index])} => ${body}).join("")`;
  }
  if (piece.kind !== "output") return piece.kind === "unconverted" ? `${todo(piece, printing)} ""` : '""';
  const value = code(piece.value, printing);
  if (isHtml && !piece.raw) return `${printing.imported("markup", "escapeHtml")}(${value})`;
  if (!isPrintable(piece.value, printing)) return `${printing.imported("markup", "toText")}(${value})`;
  return printing.nullability.mayBeNullish(piece.value) && piece.value.kind !== "literal"
    ? `${value} ?? ""`
    : piece.value.kind === "literal"
      ? JSON.stringify(String(piece.value.value ?? ""))
      : value;
}

/** An expression of type `string`. With `isHtml`, values are escaped. */
export function textCode(all: Piece[], isHtml: boolean, printing: PrintContext): string {
  const pieces = all.filter(({ kind }) => kind !== "let");
  const fixed = fixedText(pieces);
  if (fixed !== undefined && !fixed.includes("\n")) return JSON.stringify(fixed);
  const [only] = pieces.length === 1 ? pieces : [];
  const isString =
    only && only.kind !== "markup" && (only.kind !== "output" || kindOfExpr(only.value, printing) === "text");
  if (isString) return `(${valueText(only, isHtml, printing)})`;
  const parts = pieces.map((piece) =>
    piece.kind === "markup" ? templateText(piece.text) : `\${${valueText(piece, isHtml, printing)}}`,
  );
  return `\`${parts.join("")}\``;
}
