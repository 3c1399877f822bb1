import { concrete, invoke, member, method } from "./calls.js";
import { literal, not } from "./expr.js";
import { binary, concat, testOf, truthy, unary } from "./operators.js";
import { decide, explore, noteWrite, resolveChoice, simplify } from "./paths.js";
import { cursor, NotExportable } from "./refusal.js";
import {
  Choice,
  elementOffsets,
  findSymbolic,
  isAbsent,
  isNode,
  mergeBranches,
  Symbolic,
} from "./symbolic.js";

type Thunk = () => unknown;

/** The value, or `fallback` in the branches where it is undefined. */
export function orDefault(value: unknown, fallback: Thunk): unknown {
  if (!(value instanceof Choice)) return value === undefined ? fallback() : value;
  const given = testOf(value, (leaf) => literal(leaf !== undefined));
  return explore(() => (decide(given) ? value : fallback()));
}

function logical(operator: string, left: unknown, right: Thunk): unknown {
  const goesOn = operator === "??" ? testOf(left, (leaf) => literal(isAbsent(leaf))) : truthy(left);
  return decide(operator === "||" ? not(goesOn) : goesOn) ? right() : left;
}

/** For code that takes a value apart: a pattern, a spread or a `for`. */
function unpack(value: unknown): unknown {
  const leaf = resolveChoice(value);
  if (!(leaf instanceof Symbolic)) return value instanceof Choice ? (leaf ?? []) : leaf;
  throw new NotExportable(
    `${leaf.label} is spread, destructured or used in a for loop.`,
    "Use .map() on it in the JSX.",
  );
}

function loopTest(value: unknown): unknown {
  const test = simplify(truthy(value));
  if (test.op === "literal") return test.value;
  throw new NotExportable("A prop decides how often this loop runs.", "Use .map() on a list in the JSX.");
}

/**
 * The functions that `rewrite.ts` substitutes for JavaScript's operators. Each takes a source offset first. The caller
 * fills `passive` later.
 */
export function createHooks(passive: Set<unknown>): object {
  const steps = {
    binary,
    unary,
    member,
    logical,
    orDefault,
    unpack,
    loopTest,
    concat,
    write: noteWrite,
    test: (value: unknown): boolean => decide(truthy(value)),
    choose: (work: Thunk): unknown => explore(work),
    run: (work: Thunk): unknown => explore(work, { owner: cursor.at, join: mergeBranches }),
    call: (fn: unknown, args: () => unknown[], lenient: boolean): unknown =>
      lenient && isAbsent(fn) ? undefined : invoke(fn, undefined, keepingPlace(args)(), passive),
    method: (object: unknown, key: unknown, args: () => unknown[], lenient: boolean): unknown =>
      method(object, key, keepingPlace(args), lenient, passive),
    construct(type: new (...args: unknown[]) => unknown, args: unknown[]): unknown {
      if (!findSymbolic(args)) return new type(...args);
      return explore(() => new type(...args.map((arg) => concrete(arg, `new ${type.name}()`))));
    },
    element(jsx: (type: unknown, props: unknown) => unknown, type: unknown, props: unknown): unknown {
      const { at } = cursor;
      return explore(() => {
        const chosen = resolveChoice(type);
        if (chosen instanceof Symbolic)
          throw new NotExportable(`${chosen.label} names a tag.`, "Choose the tag with ?:.");
        const element = type instanceof Choice && isAbsent(chosen) ? null : jsx(chosen, resolveChoice(props));
        if (isNode(element)) elementOffsets.set(element, at);
        return element;
      });
    },
  };
  const placed = Object.entries(steps).map(([name, step]) => [
    name,
    (at: number, ...args: unknown[]): unknown => {
      cursor.at = at;
      return Reflect.apply(step, undefined, args);
    },
  ]);
  return { ...Object.fromEntries(placed), nothing: Symbol("nothing") };
}

/** Evaluating the arguments moves the cursor. Restore it, so that an error points to the call. */
function keepingPlace(args: () => unknown[]): () => unknown[] {
  const { at } = cursor;
  return () => {
    const values = args();
    cursor.at = at;
    return values;
  };
}
