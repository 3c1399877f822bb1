import { type Expr, isNullish, type Local, NOTHING, operands, type Piece } from "../scanner/engines/form.js";
import { letsOf } from "./marks.js";
import type { Shape } from "./shape.js";

/** Mirrors TypeScript's narrowing, to decide where a value needs `?.` or a fallback. */
export class Nullability {
  private readonly guarded = new Set<Expr>();
  private readonly lets = new Map<Local, Expr>();
  private readonly ids = new Map<Local, number>();
  private readonly shapes: Map<Expr, Shape>;

  constructor(shapes: Map<Expr, Shape>) {
    this.shapes = shapes;
  }

  mayBeNullish(expr: Expr): boolean {
    if (this.guarded.has(expr)) return false;
    const [a = NOTHING, b = NOTHING, c = NOTHING] = operands(expr);
    const optional = ["optional", "nullable"] as const;
    const isOptional = optional.some((note) => this.shapes.get(expr)?.notes.has(note));
    if (expr.kind === "literal") return isNullish(expr);
    if (expr.kind === "prop") return isOptional;
    if (expr.kind === "member") return isOptional || this.mayBeNullish(a);
    if (expr.kind === "local")
      return this.lets.has(expr.local) && this.mayBeNullish(this.lets.get(expr.local) ?? NOTHING);
    if (expr.kind !== "op") return false;
    if (expr.op === "call")
      return this.mayBeNullish(a) || (a.kind === "member" && /^(find|at|match)$/.test(a.key));
    if (expr.op === "?:") return this.mayBeNullish(b) || this.mayBeNullish(c);
    if (expr.op === "&&") return this.mayBeNullish(a) || this.mayBeNullish(b);
    return expr.op === "index" || (/^(\|\||\?\?)$/.test(expr.op) && this.mayBeNullish(b));
  }

  read(pieces: Piece[], outer: string[] = []): void {
    // A branch that declares variables is printed as a function.
    const known = letsOf(pieces).length > 0 ? inCallback(outer) : outer;
    for (const piece of pieces) {
      if (piece.kind === "let") this.lets.set(piece.local, piece.value);
      if (piece.kind === "output" || piece.kind === "let") this.visit(piece.value, known);
      else if (piece.kind === "if") {
        this.visit(piece.test, known);
        this.read(piece.yes, this.after(piece.test, true, known));
        this.read(piece.no, this.after(piece.test, false, known));
      } else if (piece.kind === "each") {
        this.visit(piece.list, known);
        this.read(piece.body, inCallback(known));
      } else if (piece.kind === "use") {
        for (const argument of Object.values(piece.args)) this.visit(argument, known);
        for (const slot of Object.values(piece.slots)) this.read(slot, known);
      } else if (piece.kind !== "markup")
        this.read(piece.kind === "slot" ? piece.fallback : piece.body, known);
    }
  }

  private pathOf(expr: Expr): string | undefined {
    if (expr.kind === "prop") return JSON.stringify(expr.name);
    if (expr.kind === "local") {
      if (!this.ids.has(expr.local)) this.ids.set(expr.local, this.ids.size);
      return String(this.ids.get(expr.local));
    }
    const owner = expr.kind === "member" ? this.pathOf(expr.args[0] ?? NOTHING) : undefined;
    return owner && expr.kind === "member" ? `${owner}\n${expr.key}` : undefined;
  }

  /** The paths that are known to be defined when `test` evaluates to `outcome`. */
  private after(test: Expr, outcome: boolean, known: string[]): string[] {
    const [a = NOTHING, b = NOTHING] = operands(test);
    const name = test.kind === "op" ? test.op : "";
    if (name === "!" || name === "filled") return this.after(a, outcome !== (name === "!"), known);
    if (name === (outcome ? "&&" : "||")) return this.after(b, outcome, this.after(a, outcome, known));
    const path = outcome ? this.pathOf(test) : undefined;
    if (!path) return known;
    const steps = path.split("\n");
    return [...known, ...steps.map((_, at) => steps.slice(0, at + 1).join("\n"))];
  }

  private visit(expr: Expr, known: string[]): void {
    if (known.includes(this.pathOf(expr) ?? "")) this.guarded.add(expr);
    const [first = NOTHING] = operands(expr);
    const name = expr.kind === "op" ? expr.op : "";
    for (const [at, operand] of operands(expr).entries()) {
      const outcome = name === "&&" || (name === "?:" && at === 1);
      const narrowed = at > 0 && /^(&&|\|\||\?:)$/.test(name) ? this.after(first, outcome, known) : known;
      this.visit(operand, expr.kind === "arrow" ? inCallback(known) : narrowed);
    }
  }
}

/** Inside a callback, TypeScript drops the narrowing of properties. */
function inCallback(known: string[]): string[] {
  return known.filter((path) => !path.includes("\n"));
}
