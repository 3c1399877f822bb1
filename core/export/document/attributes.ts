import type { Props } from "../../../scaffolds/runtime/mail/template.js";
import { isPlain, printsAttribute, printsStyle } from "../../templates/analysis/components.js";
import { compare, type Expr, literal } from "../trace/expr.js";
import { concat, testOf, typeName } from "../trace/operators.js";
import { narrow, simplify } from "../trace/paths.js";
import { NotExportable } from "../trace/refusal.js";
import {
  Choice,
  Concatenation,
  choose,
  findSymbolic,
  isAbsent,
  isNode,
  leavesOf,
  mapLeaves,
  Symbolic,
  Unusable,
  Value,
} from "../trace/symbolic.js";
import type { Marks } from "./marks.js";
import { marked, partsOf } from "./marks.js";

/** Thrown when an element must be rendered once for each outcome of this test. */
export class Split {
  readonly test: Expr;

  constructor(test: Expr) {
    this.test = test;
  }
}

/** React adds no "px" to a number for these. */
const UNITLESS =
  /^(lineHeight|fontWeight|opacity|zIndex|order|zoom|flex(Grow|Shrink)?|aspectRatio|scale|tabSize|columns|columnCount|orphans|widows|(Webkit)?[lL]ineClamp|--.*)$/;

const LEFT_OUT_WHEN_ABSENT = /^(href|src|title)$/;

/** Keyed by a word in the description of whatever reads the prop. */
const HINTS: [what: string, hint: string][] = [
  ["async", "Remove `async`, and pass what it awaits as a prop."],
  ["context", "Pass the value down as a prop."],
  ["hook", "Remove the hook, or give that component only fixed values and children."],
  ["as a class", 'Choose between whole classes with ?:, or type the prop as its choices: "red" | "blue".'],
];

/** The value as a constant, for a `reader` that computes with it. Throws `Split` for each undecided choice. */
function fixed(given: unknown, reader: string, lower: (node: unknown) => unknown): unknown {
  const value = narrow(given);
  const inner = (item: unknown): unknown => fixed(item, reader, lower);
  if (value instanceof Unusable) throw value.toError();
  if (value instanceof Choice) throw new Split(simplify(value.test));
  if (value instanceof Concatenation) return value.pieces.map(inner).join("");
  if (value instanceof Value && value.options) {
    const { expr, options } = value;
    const isOption = (option: string): Expr => compare("eq", expr, literal(option));
    return inner(
      options.reduceRight<unknown>((others, option) => choose(isOption(option), option, others), ""),
    );
  }
  if (value instanceof Symbolic) {
    const hint =
      HINTS.find(([what]) => reader.includes(what))?.[1] ??
      "Choose between fixed values with ?:, or show the prop in a plain element, such as <Text>.";
    throw new NotExportable(
      `${value.label} is given to ${reader}, which computes with it before any value is known.`,
      hint,
    );
  }
  if (isNode(value)) return lower(value);
  if (!findSymbolic(value)) return value;
  if (Array.isArray(value)) return value.map(inner);
  return Object.fromEntries(Object.entries(Object(value)).map(([key, item]) => [key, inner(item)]));
}

const isPrinted = (leaf: unknown): boolean => ["string", "number"].includes(typeName(leaf));

function withUnit(leaf: unknown): unknown {
  if (typeName(leaf) !== "number") return leaf;
  return leaf instanceof Value ? concat([leaf, choose(leaf.expr, "px", "")]) : leaf && `${leaf}px`;
}

export interface Scope {
  /** A tag or one of React Email's components. Undefined for a component that only React can run. */
  name: string | undefined;
  /** Names the component in an error. */
  label: string;
  inTailwind: boolean;
  marks: Marks;
  lower(node: unknown): unknown;
}

/** An element's props but its children, with markers for what is only printed. Throws `Split`. */
export function lowerProps(
  { children: _, ...props }: Props,
  { name, label, inTailwind, marks, lower }: Scope,
): Props {
  function printed(given: unknown, what: string, change = (leaf: unknown): unknown => leaf): unknown {
    const value = narrow(given);
    if (!(value instanceof Symbolic)) return fixed(value, what, lower);
    if (value instanceof Choice && !leavesOf(value).every(isPrinted)) throw new Split(simplify(value.test));
    return isPrinted(value) || value instanceof Choice
      ? marked(mapLeaves(value, change), marks)
      : fixed(value, what, lower);
  }

  function style(key: string, value: unknown): unknown {
    const what = `the ${key} of ${label}`;
    if (!printsStyle(name ?? "", key)) return fixed(value, what, lower);
    return printed(value, what, UNITLESS.test(key) ? undefined : withUnit);
  }

  function prop(key: string, given: unknown): unknown {
    const value = narrow(given);
    if (!name || !printsAttribute(name, key)) return fixed(value, label, lower);
    if (/[cC]lassName$/.test(key) && inTailwind) return fixed(value, "<Tailwind> as a class", lower);
    if (key === "style" && isPlain(value))
      return Object.fromEntries(
        Object.entries(value).map(([property, item]) => [property, style(property, item)]),
      );
    if (key === "dangerouslySetInnerHTML" && isPlain(value)) return { __html: marked(value.__html, marks) };
    const leaves = leavesOf(value);
    if (
      value instanceof Choice &&
      leaves.some(isAbsent) &&
      leaves.every((leaf) => isAbsent(leaf) || isPrinted(leaf))
    ) {
      if (key === "alt" && name === "Img") return marked(value, marks);
      const given = testOf(value, (leaf) => literal(!isAbsent(leaf)));
      if (LEFT_OUT_WHEN_ABSENT.test(key)) return marks.add({ is: "value", parts: partsOf(value), given });
    }
    return printed(value, `the ${key} of ${label}`);
  }

  return Object.fromEntries(Object.entries(props).map(([key, value]) => [key, prop(key, value)]));
}

/** The children of a component that reads them, such as `<Markdown>`. Throws `Split`. */
export const fixedChildren = (children: unknown, { label, lower }: Scope): unknown =>
  fixed(children, label, lower);
