/**
 * Symbolic execution: runs code along every path that the props allow. At a test that depends on a prop, the nearest
 * `explore` continues with "yes", and later runs its work again with "no". The state can be global because tracing is
 * synchronous.
 */
import { and, defined, type Expr, keyOf, literal, nonZero, not, or, typeOf } from "./expr.js";
import { cursor, NotExportable } from "./refusal.js";
import { Choice, choose, Unusable, Value } from "./symbolic.js";

const MAX_PATHS = 256;
const MAX_TESTS = 100;

interface Frame {
  /** The offset of the function whose body this is. */
  owner: number | undefined;
  answers: boolean[];
  tests: Expr[];
}

let facts = new Map<string, boolean>();
const frames: Frame[] = [];
const writes = new WeakMap<Frame, number>();
const loops = new Set<number>();

function recordFact(test: Expr, answer: boolean): void {
  facts.set(keyOf(test), answer);
  const read = answer && nonZero(test);
  if (read) facts.set(keyOf(read), true).set(keyOf(defined(read)), true);
  for (const arg of "args" in test ? test.args : []) {
    if (test.op === "not") recordFact(arg, !answer);
    else if (answer ? test.op === "and" : test.op === "or" || test.op === "defined") recordFact(arg, answer);
  }
}

/** Simplifies a test with the facts that are known on this path. */
export function simplify(test: Expr): Expr {
  const known = facts.get(keyOf(test));
  if (known !== undefined) return literal(known);
  if (test.op === "not" && test.args[0]) return not(simplify(test.args[0]));
  if (test.op !== "and" && test.op !== "or") return test;
  // The simplified test may itself be a known fact.
  const left = (test.op === "and" ? and : or)(...test.args.map(simplify));
  const answer = facts.get(keyOf(left));
  return answer === undefined ? left : literal(answer);
}

export function assuming<Result>(test: Expr, answer: boolean, work: () => Result): Result {
  const before = facts;
  facts = new Map(facts);
  recordFact(test, answer);
  try {
    return work();
  } finally {
    facts = before;
  }
}

const tooManyPaths = (): NotExportable =>
  new NotExportable(
    `The props can take this code down more than ${MAX_PATHS} paths.`,
    "Move each condition into the JSX that it decides, as {condition && <Text>…</Text>}.",
  );

const sharedWrite = (at: number): NotExportable =>
  new NotExportable(
    "A variable from outside is changed in a loop or a branch that depends on a prop.",
    undefined,
    at,
  );

export function decide(wanted: Expr): boolean {
  const test = simplify(wanted);
  if (test.op === "literal") return Boolean(test.value);
  const frame = frames.at(-1);
  if (!frame || frame.tests.length >= MAX_TESTS) throw tooManyPaths();
  const answer = frame.answers[frame.tests.length] ?? true;
  frame.answers[frame.tests.push(test) - 1] = answer;
  recordFact(test, answer);
  recordFact(wanted, answer);
  return answer;
}

interface Options {
  owner?: number;
  join?: typeof choose;
  /** True for a loop's body, which runs once here but once for each item in the exported template. */
  repeats?: boolean;
}

export function explore(work: () => unknown, { owner, join = choose, repeats }: Options = {}): unknown {
  let paths = 0;
  function visit(given: boolean[]): unknown {
    if (++paths > MAX_PATHS) throw tooManyPaths();
    const frame: Frame = { owner, answers: [...given], tests: [] };
    let value: unknown;
    frames.push(frame);
    try {
      value = assuming(literal(true), true, work);
    } finally {
      frames.pop();
    }
    const written = writes.get(frame);
    if (written !== undefined && (repeats || frame.tests.length > 0)) throw sharedWrite(written);
    for (const [at, test] of [...frame.tests.entries()].slice(given.length).reverse())
      value = join(test, value, visit([...frame.answers.slice(0, at), false]));
    return value;
  }
  return visit([]);
}

/** Records a write to a variable of the function at `owner`. Running an inner frame again would repeat the write. */
export function noteWrite(owner: number): void {
  const inner = frames.slice(frames.findLastIndex((frame) => frame.owner === owner) + 1);
  for (const frame of inner) writes.set(frame, cursor.at);
}

export function inLoop<Result>(loop: number, work: () => Result): Result {
  if (loops.has(loop))
    throw new NotExportable(
      "A filtered or mapped list is looped over inside its own loop.",
      "Start from the prop itself.",
    );
  loops.add(loop);
  try {
    return work();
  } finally {
    loops.delete(loop);
  }
}

/** Narrows a value with the facts that are known on this path. */
export function narrow(value: unknown): unknown {
  if (!(value instanceof Choice || value instanceof Value)) return value;
  const test = simplify(value instanceof Choice ? value.test : value.expr);
  if (test.op !== "literal") return value;
  if (value instanceof Choice) return narrow(test.value ? value.yes : value.no);
  return test.value ? value : typeOf(value.expr) === "string" ? "" : 0;
}

/** Takes branches until the value is no longer a `Choice`. */
export function resolveChoice(value: unknown): unknown {
  if (value instanceof Unusable) throw value.toError();
  return value instanceof Choice ? resolveChoice(decide(value.test) ? value.yes : value.no) : narrow(value);
}
