import type { Data } from "../scanner/engines/engine.js";
import { type Expr, type Local, type Part, type Piece, valuesOf, within } from "../scanner/engines/form.js";
import { code, type PrintContext } from "./print-expr.js";

/** One outcome of a condition or a loop. */
export interface Branch {
  at: Piece | Expr;
  outcome: "true" | "false" | "empty" | "one" | "many";
  /** The condition or the list, as code. */
  text: string;
  /** False if this branch outputs nothing that another branch doesn't. */
  writes: boolean;
}

export interface Walkable {
  pieces: Piece[];
  printing: PrintContext;
}

interface Place {
  printing: PrintContext;
  values: Data;
  /** The props and variables that depend on the template's data. A condition on anything else is constant. */
  varying: Set<string | Local>;
  slots: Record<string, () => void>;
}

/** Measures branch coverage, by running the intermediate form on sample data. */
export class Coverage {
  /** Every branch of the conditions and loops seen so far. */
  readonly branches: Branch[] = [];
  private readonly compiled = new Map<Expr, (values: Data) => unknown>();
  private taken = new Set<Branch>();
  private readonly partOf: (part: Part) => Walkable;
  private readonly functions: Data;

  /** `functions` are what the printed code imports. */
  constructor(partOf: (part: Part) => Walkable, functions: Data) {
    this.partOf = partOf;
    this.functions = functions;
  }

  branchesTaken({ pieces, printing }: Walkable, data: Data): Set<Branch> {
    this.taken = new Set();
    this.walk(pieces, this.enter(printing, data, Object.keys(data), {}));
    return this.taken;
  }

  private enter(printing: PrintContext, data: Data, varying: string[], slots: Place["slots"]): Place {
    const props = Object.entries(data).map(([name, value]) => [printing.names.peek(name), value]);
    return {
      printing,
      values: { ...this.functions, ...Object.fromEntries(props) },
      varying: new Set(varying),
      slots,
    };
  }

  private evaluate(expr: Expr, { printing, values }: Place): unknown {
    let run = this.compiled.get(expr);
    if (!run) {
      const compiled = new Function("__values", `with (__values) return ${code(expr, printing)};`);
      run = (given) => compiled(given);
      this.compiled.set(expr, run);
    }
    return run(values);
  }

  private varies(expr: Expr, { varying }: Place): boolean {
    return within(expr).some(
      (each) =>
        (each.kind === "prop" && varying.has(each.name)) ||
        (each.kind === "local" && varying.has(each.local)),
    );
  }

  private note(
    at: Branch["at"],
    subject: Expr,
    place: Place,
    outcomes: Partial<Record<Branch["outcome"], boolean>>,
    taken: Branch["outcome"],
  ): void {
    if (!this.varies(subject, place)) return;
    if (!this.branches.some((branch) => branch.at === at)) {
      const text = code(subject, place.printing);
      for (const outcome of ["true", "false", "empty", "one", "many"] as const) {
        if (outcome in outcomes)
          this.branches.push({ at, outcome, text, writes: outcomes[outcome] === true });
      }
    }
    for (const branch of this.branches)
      if (branch.at === at && branch.outcome === taken) this.taken.add(branch);
  }

  private choices(expr: Expr, place: Place): void {
    if (!("args" in expr) || expr.kind === "arrow") return;
    const [test, ...others] = expr.args;
    if (test) this.choices(test, place);
    const name = expr.kind === "op" ? expr.op : "";
    let reached = others;
    if (test && /^(\?:|&&|\|\|)$/.test(name)) {
      const holds = Boolean(this.evaluate(test, place));
      this.note(expr, test, place, { true: name !== "||", false: name !== "&&" }, `${holds}`);
      reached =
        name === "?:" ? others.slice(holds ? 0 : 1, holds ? 1 : 2) : holds === (name === "&&") ? others : [];
    }
    for (const operand of reached) this.choices(operand, place);
  }

  private set(place: Place, local: Local, value: unknown, varies: boolean): void {
    place.values[place.printing.names.peek(local)] = value;
    if (varies) place.varying.add(local);
  }

  private walk(pieces: Piece[], place: Place): void {
    for (const piece of pieces) {
      for (const value of valuesOf(piece)) this.choices(value, place);
      if (piece.kind === "let")
        this.set(place, piece.local, this.evaluate(piece.value, place), this.varies(piece.value, place));
      else if (piece.kind === "if") {
        const holds = Boolean(this.evaluate(piece.test, place));
        this.note(
          piece,
          piece.test,
          place,
          { true: piece.yes.length > 0, false: piece.no.length > 0 },
          `${holds}`,
        );
        this.walk(holds ? piece.yes : piece.no, place);
      } else if (piece.kind === "each") this.loop(piece, place);
      else if (piece.kind === "slot") (place.slots[piece.name] ?? (() => this.walk(piece.fallback, place)))();
      else if (piece.kind === "use") {
        const { pieces: inner, printing } = this.partOf(piece.part);
        const args = Object.entries(piece.args);
        const data = Object.fromEntries(args.map(([name, value]) => [name, this.evaluate(value, place)]));
        const slots = Object.entries(piece.slots).map(([name, body]) => [name, () => this.walk(body, place)]);
        const varying = args.filter(([, value]) => this.varies(value, place)).map(([name]) => name);
        this.walk(inner, this.enter(printing, data, varying, Object.fromEntries(slots)));
      }
    }
  }

  private loop(piece: Extract<Piece, { kind: "each" }>, place: Place): void {
    const list = this.evaluate(piece.list, place);
    const items: unknown[] = Array.isArray(list) ? list : [];
    const outcome = items.length > 1 ? "many" : items.length === 1 ? "one" : "empty";
    this.note(piece, piece.list, place, { empty: false, one: true, many: false }, outcome);
    // Many items cover the loop's body, so a sample with one item is no longer required.
    if (outcome === "many")
      for (const branch of this.branches)
        if (branch.at === piece && branch.outcome === "one") branch.writes = false;
    for (const [index, item] of items.entries()) {
      const round = { ...place, values: { ...place.values } };
      this.set(round, piece.index, index, this.varies(piece.list, place));
      this.set(round, piece.item, item, this.varies(piece.list, place));
      this.walk(piece.body, round);
    }
  }
}
