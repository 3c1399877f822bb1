/**
 * Runs code down each path that the props can take. At a test that depends on a prop, the nearest `explore` goes on
 * with "yes", and later runs its work again for "no". Tracing is synchronous, so this state never outlives a call.
 */
import { and, defined, type Expr, keyOf, literal, nonZero, not, or, typeOf } from "./expr.js";
import { cursor, Refusal } from "./refusal.js";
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

function learn(test: Expr, answer: boolean): void {
  facts.set(keyOf(test), answer);
  const read = answer && nonZero(test);
  if (read) facts.set(keyOf(read), true).set(keyOf(defined(read)), true);
  for (const arg of "args" in test ? test.args : []) {
    if (test.op === "not") learn(arg, !answer);
    else if (answer ? test.op === "and" : test.op === "or" || test.op === "defined") learn(arg, answer);
  }
}

/** A test, less what is known on this path. */
export function reduce(test: Expr): Expr {
  const known = facts.get(keyOf(test));
  if (known !== undefined) return literal(known);
  if (test.op === "not" && test.args[0]) return not(reduce(test.args[0]));
  if (test.op !== "and" && test.op !== "or") return test;
  // What is left may itself have been answered.
  const left = (test.op === "and" ? and : or)(...test.args.map(reduce));
  const answer = facts.get(keyOf(left));
  return answer === undefined ? left : literal(answer);
}

export function assuming<Result>(test: Expr, answer: boolean, work: () => Result): Result {
  const before = facts;
  facts = new Map(facts);
  learn(test, answer);
  try {
    return work();
  } finally {
    facts = before;
  }
}

const tooManyPaths = (): Refusal =>
  new Refusal(
    `The props can take this code down more than ${MAX_PATHS} paths.`,
    "Move each condition into the JSX that it decides, as {condition && <Text>…</Text>}.",
  );

const sharedWrite = (at: number): Refusal =>
  new Refusal(
    "A variable from outside is changed in a loop or a branch that depends on a prop.",
    undefined,
    at,
  );

export function decide(wanted: Expr): boolean {
  const test = reduce(wanted);
  if (test.op === "literal") return Boolean(test.value);
  const frame = frames.at(-1);
  if (!frame || frame.tests.length >= MAX_TESTS) throw tooManyPaths();
  const answer = frame.answers[frame.tests.length] ?? true;
  frame.answers[frame.tests.push(test) - 1] = answer;
  learn(test, answer);
  learn(wanted, answer);
  return answer;
}

interface Options {
  owner?: number;
  join?: typeof choose;
  /** The work runs once here, and once for each item in the target. */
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

/** Notes a change to a variable of the function at `owner`. Only that function can be run again safely. */
export function noteWrite(owner: number): void {
  const inner = frames.slice(frames.findLastIndex((frame) => frame.owner === owner) + 1);
  for (const frame of inner) writes.set(frame, cursor.at);
}

export function inLoop<Result>(loop: number, work: () => Result): Result {
  if (loops.has(loop))
    throw new Refusal(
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

/** The value, as far as this path has decided it. */
export function narrow(value: unknown): unknown {
  if (!(value instanceof Choice || value instanceof Value)) return value;
  const test = reduce(value instanceof Choice ? value.test : value.expr);
  if (test.op !== "literal") return value;
  if (value instanceof Choice) return narrow(test.value ? value.yes : value.no);
  return test.value ? value : typeOf(value.expr) === "string" ? "" : 0;
}

/** Decides until the value is no choice. */
export function settle(value: unknown): unknown {
  if (value instanceof Unusable) throw value.refusal();
  return value instanceof Choice ? settle(decide(value.test) ? value.yes : value.no) : narrow(value);
}
