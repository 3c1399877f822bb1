import type { Data } from "../scanner/engines/engine.js";
import { type Choices, MANY, sampleOf } from "./sample-values.js";
import { kindOf, type Shape } from "./shape.js";

const RANDOM_SAMPLES = 1500;
const MAX_LIST_LENGTH = 100;

function shapesIn(shape: Shape, found = new Set<Shape>()): Set<Shape> {
  for (const inner of [...shape.fields.values(), ...(shape.item ? [shape.item] : [])]) {
    if (!found.has(inner)) shapesIn(inner, found.add(inner));
  }
  return found;
}

/** The values, other than its usual one, that could send a condition or a loop another way. */
function alternatives(shape: Shape): unknown[] {
  const { notes, values } = shape;
  const kind = kindOf(shape);
  const numbers = [...values].flatMap((value) =>
    typeof value === "number" ? [value - 1, value, value + 1] : [],
  );
  const absent =
    notes.has("tested") && notes.has("optional") ? [undefined, ...(notes.has("nullable") ? [null] : [])] : [];
  if (kind === "list" || kind === "record")
    return [
      0,
      1,
      ...numbers.filter((size) => size > 1 && size !== MANY && size <= MAX_LIST_LENGTH),
      ...absent,
    ];
  if (kind === "boolean") return [false, ...absent];
  if (kind === "date")
    return [...absent, ...(notes.has("ordered") ? [new Date(0), new Date(Date.UTC(2999, 0))] : [])];
  if (kind === "object" || kind === "function") return absent;
  const isText = kind === "text";
  const ends =
    notes.has("ordered") && !isText ? [0, 1, 1_000_000] : notes.has("tested") ? [isText ? "" : 0] : [];
  const lengths = isText
    ? numbers.filter((size) => size >= 0 && size <= 10_000).map((size) => "x".repeat(size))
    : numbers;
  return [
    ...new Set([...[...values].filter((value) => typeof value === "string"), ...lengths, ...ends, ...absent]),
  ];
}

export interface Candidate {
  data: Data;
  /** Tried whether or not it sends anything a new way. */
  always: boolean;
}

/** The usual sample; then each alternative alone; then, for conditions that need several at once, seeded mixtures. */
export function* candidates(props: Shape): Generator<Candidate> {
  const sample = (choices: Choices, always: boolean, trying = true): Candidate => ({
    data: sampleOf(props, { choices, trying }),
    always,
  });
  const options = [...shapesIn(props)]
    .map((shape) => ({ shape, values: alternatives(shape) }))
    .filter(({ values }) => values.length > 0);
  yield sample(new Map(), true, false);
  yield sample(new Map(), true);
  for (const { shape, values } of options)
    for (const value of values) yield sample(new Map([[shape, value]]), true);
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  for (let round = 0; round < (options.length > 1 ? RANDOM_SAMPLES : 0); round++) {
    const share = random();
    const chosen = options.filter(() => random() < share);
    yield sample(
      new Map(chosen.map(({ shape, values }) => [shape, values[Math.floor(random() * values.length)]])),
      false,
    );
  }
}
