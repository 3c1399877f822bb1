import { parseTime, sameJson, showValue } from "../config/values.js";
import { type Data, readPath } from "../mail/data.js";

interface Operator {
  /** Follows the field's name: "seats is more than 5". Also the operator's label in menus. */
  words: string;
  /** The opposite of `words`. */
  negated: string;
  /** `found` is the field's value in the run's data, and `value` is the condition's. */
  test(found: unknown, value: unknown): boolean;
  /** It compares with nothing, and `"value": false` asks for the opposite. */
  unary?: true;
  /** Where only some values make sense. `expected` completes "The value must be …". */
  accepts?: { test(value: unknown): boolean; expected: string };
}

/** Databases give decimals and dates as text, so both are read. NaN is neither above nor below anything. */
function magnitude(value: unknown): number {
  if (typeof value === "number") return value;
  if (typeof value !== "string" || value.trim() === "") return Number.NaN;
  return parseTime(value) ?? Number(value);
}

const NUMBER_OR_TIME = {
  test: (value: unknown) => typeof value === "number" || typeof value === "string",
  expected: "a number or an ISO time",
};

const OPERATOR_TABLE = {
  equals: { words: "is", negated: "is not", test: sameJson },
  notEquals: { words: "is not", negated: "is", test: (found, value) => !sameJson(found, value) },
  gt: {
    words: "is more than",
    negated: "is not more than",
    test: (found, value) => magnitude(found) > magnitude(value),
    accepts: NUMBER_OR_TIME,
  },
  lt: {
    words: "is less than",
    negated: "is not less than",
    test: (found, value) => magnitude(found) < magnitude(value),
    accepts: NUMBER_OR_TIME,
  },
  contains: {
    words: "contains",
    negated: "does not contain",
    test: (found, value) =>
      Array.isArray(found)
        ? found.some((item) => sameJson(item, value))
        : typeof found === "string" && found.includes(String(value)),
  },
  exists: {
    words: "is set",
    negated: "is not set",
    test: (found) => found !== undefined && found !== null,
    unary: true,
  },
} satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATOR_TABLE;
export const OPERATORS: Record<OperatorName, Operator> = OPERATOR_TABLE;
// `Object.keys` loses the type of the keys.
export const OPERATOR_NAMES = Object.keys(OPERATORS) as OperatorName[];

export interface Condition {
  field: string;
  operator: OperatorName;
  value?: unknown;
}

/** Such as `user.plan is "pro"`. */
export function describeCondition({ field, operator, value }: Condition): string {
  const { words, negated, unary } = OPERATORS[operator];
  if (unary) return `${field || "…"} ${value === false ? negated : words}`;
  return `${field || "…"} ${words} ${JSON.stringify(value) ?? "…"}`;
}

/** `why` says what was found, such as "seats is 3, which is not more than 5". */
export function evaluateCondition(
  { field, operator, value }: Condition,
  data: Data,
): { met: boolean; why: string } {
  const { words, negated, test, unary } = OPERATORS[operator];
  const found = readPath(data, field);
  const passed = test(found, value);
  const verdict = passed ? words : negated;
  // The field may hold a token, so its value stays out of the history when nothing is compared with it.
  if (unary) return { met: passed === (value !== false), why: `${field} ${verdict}` };
  const fact = `${field} is ${showValue(found)}`;
  if (verdict === "is") return { met: passed, why: fact };
  const link = verdict === "is not" ? "not" : `which ${verdict}`;
  return { met: passed, why: `${fact}, ${link} ${showValue(value)}` };
}
