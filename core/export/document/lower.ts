import {
  type Element,
  isHoisted,
  isPlain,
  readsChildren,
  takesOneString,
} from "../../templates/analysis/components.js";
import { type OpenTemplate, Unproven } from "../../templates/analysis/open.js";
import { and, type Expr, not } from "../trace/expr.js";
import { viewOf } from "../trace/lists.js";
import { assuming, inLoop, narrow, simplify } from "../trace/paths.js";
import { cursor, NotExportable } from "../trace/refusal.js";
import { isRewritten } from "../trace/rewrite.js";
import { Choice, elementOffsets, findSymbolic, isNode, List, Symbolic, Unusable } from "../trace/symbolic.js";
import { fixedChildren, lowerProps, type Scope, Split } from "./attributes.js";
import type { Marks } from "./marks.js";
import { isTextual, marked, partsOf } from "./marks.js";

const MAX_DEPTH = 200;
const MAX_ELEMENTS = 50_000;

/** Thrown when the whole document must be rendered once for each outcome of this test. */
export class Fork extends Split {}

interface Place {
  guards: Expr[];
  inTailwind: boolean;
  parent: string;
  depth: number;
}

/**
 * Runs the template's own components, and returns elements that React can render in one pass: both sides of each
 * choice and one item of each list, between markers. Throws `Fork`.
 */
export function lowerTree(root: unknown, open: OpenTemplate, marks: Marks): unknown {
  let elements = 0;

  function branches(test: Expr, place: Place, side: (answer: boolean, place: Place) => unknown): unknown {
    const run = (answer: boolean): unknown =>
      assuming(test, answer, () =>
        side(answer, { ...place, guards: [...place.guards, answer ? test : not(test)] }),
      );
    if (test.op === "literal") return side(Boolean(test.value), place);
    return [
      marks.add({ is: "open-if", test }),
      run(true),
      marks.add({ is: "else" }),
      run(false),
      marks.add({ is: "end" }),
    ];
  }

  function childrenOf(children: unknown, scope: Scope, { guards }: Place): unknown {
    const { name } = scope;
    if (name === "Preview") {
      if (guards.length === 0 && !findSymbolic(children)) return children;
      return marks.add({ is: "preview", parts: partsOf(children), guard: and(...guards) });
    }
    if (name && takesOneString(name)) return findSymbolic(children) ? marked(children, marks) : children;
    return name && readsChildren(name) ? fixedChildren(children, scope) : scope.lower(children);
  }

  /** Leaves the element to React. */
  function keep(element: Element, name: string | undefined, label: string, place: Place): unknown {
    const [guard] = place.guards;
    if (guard && isHoisted(name ?? "")) throw new Fork(guard.op === "not" ? not(guard) : guard);
    const inTailwind = place.inTailwind || name === "Tailwind";
    const inner = { ...place, inTailwind, parent: name === "Fragment" ? place.parent : (name ?? "") };
    const scope: Scope = { name, label, inTailwind, marks, lower: (node) => lower(node, inner) };
    const { length } = marks.all;
    try {
      const props = lowerProps(element.props, scope);
      if ("children" in element.props) props.children = childrenOf(element.props.children, scope, place);
      return open.element(element.type, props);
    } catch (error) {
      if (!(error instanceof Split) || error instanceof Fork) throw error;
      marks.all.length = length;
      return branches(error.test, place, (_, within) => keep(element, name, label, within));
    }
  }

  function lowerElement(element: Element, place: Place): unknown {
    const at = elementOffsets.get(element) ?? cursor.at;
    cursor.at = at;
    if (++elements > MAX_ELEMENTS || place.depth > MAX_DEPTH) {
      const message = `Its branches make more than ${MAX_ELEMENTS} elements, or ${MAX_DEPTH} levels of them.`;
      throw new NotExportable(message, "Split it into several templates.");
    }
    const kind = open.kindOf(element.type);
    if (kind.is === "known") return keep(element, kind.name, `<${kind.name}>`, place);
    if (kind.is === "unproven") return keep(element, undefined, kind.what, place);
    const { render } = kind;
    if (!isRewritten(render)) {
      const what =
        render.constructor.name === "AsyncFunction" ? "an async component" : "a component from a package";
      return keep(element, undefined, what, place);
    }
    let result: unknown;
    try {
      result = render(element.props);
    } catch (error) {
      if (!(error instanceof Unproven)) throw error;
      cursor.at = at || cursor.at;
      return keep(element, undefined, `a component that uses ${error.message}`, place);
    }
    return lower(result, place);
  }

  function lower(given: unknown, above: Place): unknown {
    const value = narrow(given);
    const place = { ...above, depth: above.depth + Number(isNode(value)) };
    if (value instanceof Unusable) throw value.toError();
    if (Array.isArray(value)) return value.map((item) => lower(item, place));
    if (isNode(value)) return lowerElement(value, place);
    if (value instanceof Symbolic && isTextual(value)) return marked(value, marks);
    if (value instanceof Choice)
      return branches(simplify(value.test), place, (answer, within) =>
        lower(answer ? value.yes : value.no, within),
      );
    if (isPlain(value)) throw new NotExportable("A whole object is printed.", "Print one of its fields.");
    if (!(value instanceof List)) return value;
    const { loop, item, keep: kept } = viewOf(value);
    return [
      marks.add({ is: "open-range", loop, list: value.source, numbered: place.parent === "ol" }),
      inLoop(loop, () => branches(simplify(kept), place, (answer, within) => answer && lower(item, within))),
      marks.add({ is: "end" }),
    ];
  }

  return lower(root, { guards: [], inTailwind: false, parent: "", depth: 0 });
}
