import { type Expr, isNullish, NOTHING, operands, type Part } from "../scanner/engines/form.js";
import type { Names } from "./names.js";
import type { Nullability } from "./presence.js";
import type { SharedStyles } from "./print-attributes.js";
import { isTextOrNumber, type Kind, keyText, kindOf, type Shape } from "./shape.js";

export type Origin = "react" | "components" | "markup" | "helper" | Part;

/** The state for printing one component. */
export interface PrintContext {
  names: Names;
  shapes: Map<Expr, Shape>;
  nullability: Nullability;
  styles: SharedStyles;
  /** Records an import, and returns its identifier. A part's name is chosen once for the whole run. */
  imported(origin: Origin, name: string): string;
  /** Declares a constant beside the component. */
  constant(name: string, code: string): string;
  /** A path from the host's root. */
  shown(file: string): string;
}

export function kindOfExpr(expr: Expr, { shapes }: PrintContext): Kind {
  const shape = shapes.get(expr);
  return shape ? kindOf(shape) : "other";
}

export function isPrintable(expr: Expr, printing: PrintContext): boolean {
  return isTextOrNumber(kindOfExpr(expr, printing));
}

export function templateText(text: string): string {
  return text.replace(/\\|`|\$(?=\{|$)/g, "\\$&").replaceAll("\r", "\\r");
}

const EMPTY: Partial<Record<Kind, string>> = {
  text: '""',
  either: '""',
  number: "0",
  list: "[]",
  record: "{}",
};

/** The expression with an empty fallback, for a place that doesn't accept `undefined`. */
export function codeWithFallback(expr: Expr, printing: PrintContext): string {
  const empty =
    printing.nullability.mayBeNullish(expr) && expr.kind !== "literal" && EMPTY[kindOfExpr(expr, printing)];
  return empty ? `(${code(expr, printing)} ?? ${empty})` : code(expr, printing);
}

function numeric(expr: Expr, printing: PrintContext): string {
  const isNumber = kindOfExpr(expr, printing) === "number" && !printing.nullability.mayBeNullish(expr);
  return isNumber ? code(expr, printing) : `Number(${code(expr, printing)})`;
}

function filled(value: Expr, printing: PrintContext): string {
  const [kind, text] = [kindOfExpr(value, printing), code(value, printing)];
  if (kind === "other") {
    const test = `${printing.imported("markup", "isFilled")}(${text})`;
    // A function call doesn't narrow the optional chain, so add an explicit test.
    return text.includes("?.") ? `(${text} != null && ${test})` : test;
  }
  if (kind !== "list") return text;
  return printing.nullability.mayBeNullish(value)
    ? `(${text} && ${text}.length > 0)`
    : `(${text}.length > 0)`;
}

function isNeverAbsent(expr: Expr): boolean {
  if (expr.kind === "literal") return !isNullish(expr);
  return (
    expr.kind === "object" || (expr.kind === "op" && !/^(call|index|filled|\?[:?]|&&|\|\|)$/.test(expr.op))
  );
}

function operation(expr: Expr, name: string, printing: PrintContext): string {
  const args = operands(expr);
  const [a = NOTHING, b = NOTHING, c = NOTHING] = args;
  const print = (each: Expr): string => code(each, printing);
  const dot = printing.nullability.mayBeNullish(a) ? "?." : "";
  const given = (): string =>
    args
      .slice(1)
      .map((arg) =>
        a.kind === "helper" && !printing.shapes.get(arg)?.kind ? print(arg) : codeWithFallback(arg, printing),
      )
      .join(", ");
  switch (name) {
    case "??":
      // TypeScript refuses a fallback that can never be reached.
      return isNeverAbsent(a) ? print(a) : `(${print(a)} ?? ${print(b)})`;
    case "filled":
      return filled(a, printing);
    case "?:":
      return `(${print(a)} ? ${print(b)} : ${print(c)})`;
    case "index":
      return `${print(a)}${dot}[${kindOfExpr(a, printing) === "list" ? numeric(b, printing) : codeWithFallback(b, printing)}]`;
    case "call":
      return `${print(a)}${a.kind === "member" && !printing.shapes.get(a)?.notes.has("optional") ? "" : dot}(${given()})`;
    case "new":
      return `(new ${print(a)}(${given()}))`;
    case "array":
      return `[${args.map(print).join(", ")}]`;
    case "template":
      return `\`${args.map((part, at) => (at % 2 === 0 && part.kind === "literal" ? templateText(String(part.value)) : `\${${print(part)}}`)).join("")}\``;
    case "!": {
      const [inner = a] = a.kind === "op" && a.op === "filled" ? a.args : [];
      return inner.kind === "op" && inner.op === "===" ? operation(inner, "!==", printing) : `(!${print(a)})`;
    }
    case "typeof":
      return `(typeof ${print(a)})`;
  }
  const [subject] =
    a.kind === "op" && a.op === "typeof" && b.kind === "literal" && b.value === "undefined" ? a.args : [];
  if (subject) return `(${print(subject)} ${name.charAt(0)}== undefined)`;
  const isArithmetic = /^[<>]/.test(name) || (kindOfExpr(expr, printing) === "number" && !/[|?]/.test(name));
  const parts = args.map((arg) =>
    isArithmetic
      ? numeric(arg, printing)
      : (name === "+" && kindOfExpr(a, printing) !== "text") ||
          (name === "+" && printing.nullability.mayBeNullish(arg))
        ? `String(${print(arg)})`
        : print(arg),
  );
  return parts.length === 1 ? `(${name}${parts[0]})` : `(${parts.join(` ${name} `)})`;
}

/** Prints JavaScript with parentheses around every operation. The formatter removes the extra ones. */
export function code(expr: Expr, printing: PrintContext): string {
  const [first = NOTHING] = operands(expr);
  switch (expr.kind) {
    case "prop":
      return printing.names.use(expr.name);
    case "local":
      return printing.names.use(expr.local);
    case "global":
      return expr.name;
    case "helper":
      return printing.imported("helper", expr.name);
    case "literal":
      return typeof expr.value === "string"
        ? JSON.stringify(expr.value).replace(
            /[\u200B-\u200F\u2028-\u202E\u2060\uFDD0\uFEFF]/g,
            (unseen) => `\\u${unseen.charCodeAt(0).toString(16)}`,
          )
        : `(${expr.value})`;
    case "member": {
      const [key, lacks] = [keyText(expr.key), printing.nullability.mayBeNullish(first)];
      if (first.kind === "literal" && lacks) return "undefined";
      return (
        code(first, printing) +
        (key === expr.key ? `${lacks ? "?" : ""}.${key}` : `${lacks ? "?." : ""}[${key}]`)
      );
    }
    case "object":
      return `({${expr.args.map((value, at) => `${keyText(expr.keys[at] ?? "")}: ${code(value, printing)}`).join(", ")}})`;
    case "arrow": {
      const body = code(first, printing);
      return `(${printing.names.parameters(expr.params)} => ${body})`;
    }
    case "op":
      return operation(expr, expr.op, printing);
  }
}
