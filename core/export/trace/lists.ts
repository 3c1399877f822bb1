import { and, apply, compare, type Expr, literal, TRUE } from "./expr.js";
import { concat, truthy } from "./operators.js";
import { assuming, explore, inLoop } from "./paths.js";
import { symbolicValue } from "./props.js";
import { NotExportable } from "./refusal.js";
import { Concatenation, choose, List, mergeBranches, Unusable, Value, type View } from "./symbolic.js";

let loops = 0;

export function viewOf(list: List): View {
  if (list.view) return list.view;
  const loop = ++loops;
  const item = symbolicValue(list.itemShape, { loop, path: [] });
  return { loop, item, index: new Value({ op: "index", loop }), keep: TRUE };
}

export function listMember(list: List, key: unknown): unknown {
  const length = apply("length", list.source);
  if (key === "length" && (list.view?.keep ?? TRUE).op === "literal") return new Value(length);
  if (typeof key === "number" && Number.isInteger(key) && key >= 0 && !list.view) {
    const item = symbolicValue(list.itemShape, { loop: list.source.loop, path: [...list.source.path, key] });
    return choose(compare("gt", length, literal(key)), item, undefined);
  }
  const what = list.view
    ? "is mapped, filtered or sliced, and then read"
    : "is read by a key that isn't fixed";
  throw new NotExportable(`${list.label} ${what}, which can't be exported.`);
}

function slice(view: View, index: Expr, [from = 0, to]: unknown[]): View | undefined {
  const isCount = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= 0;
  if (!isCount(from) || !(to === undefined || isCount(to))) return undefined;
  const after = from > 0 ? compare("ge", index, literal(from)) : TRUE;
  const keep = and(view.keep, after, to === undefined ? TRUE : compare("lt", index, literal(to)));
  return { ...view, keep, index: from > 0 ? new Value(apply("sub", index, literal(from))) : view.index };
}

/** Combines `map`, `filter`, `slice` and `join` into one loop in the exported template. */
export function listMethod(list: List, name: unknown, args: unknown[]): unknown {
  const view = viewOf(list);
  const viewed = (changes: Partial<View>): List =>
    new List(list.source, list.itemShape, { ...view, ...changes });
  const [first] = args;
  if ((name === "map" || name === "filter") && typeof first === "function") {
    const call = (): unknown => (first === Boolean ? view.item : first(view.item, view.index, list));
    const result = inLoop(view.loop, () =>
      assuming(view.keep, true, () => explore(call, { repeats: true, join: mergeBranches })),
    );
    if (name === "map") return viewed({ item: result });
    const index = new Unusable(
      "An index after .filter() can't be exported",
      "Filter the list in your back end.",
    );
    return viewed({ keep: and(view.keep, truthy(result)), index });
  }
  if (view.index instanceof Value) {
    const index = view.index.expr;
    const sliced = name === "slice" && slice(view, index, args);
    if (sliced) return viewed(sliced);
    if (name === "join")
      return new Concatenation([viewed({ item: concat([choose(index, first ?? ",", ""), view.item]) })]);
  }
  throw new NotExportable(`${list.label} has .${String(name)}() called on it, which can't be exported.`);
}
