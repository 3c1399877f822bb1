import { isRecord } from "./data.js";
import { EmailError } from "./errors.js";

/** Throws unless the value is valid. `name` is the option's path, such as `limits.concurrency`. */
export type OptionCheck = (value: unknown, name: string) => void;

/** One check for each option, so an option without a check is a compile error. */
export type OptionChecks<Options> = Record<keyof Options, OptionCheck>;

/** Each option may be left out, or be `undefined`. */
export type Optional<Options> = { [Name in keyof Options]?: Options[Name] | undefined };

function describeOption(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 80));
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return isRecord(value) ? "an object" : String(value);
}

/** `expected` completes the sentence "`name` must be …". */
export function mustBe(expected: string, isValid: (value: unknown) => boolean): OptionCheck {
  return (value, name) => {
    if (isValid(value)) return;
    const message = `\`${name}\` must be ${expected}, got ${describeOption(value)}.`;
    throw new EmailError("invalid_option", message, "Correct the option, or leave it out.");
  };
}

export const mustBePositive = mustBe("a positive number", (value) => typeof value === "number" && value > 0);

export function mustBeInteger(min: number, max: number): OptionCheck {
  return mustBe(
    `an integer from ${min} to ${max}`,
    (value) => typeof value === "number" && Number.isInteger(value) && value >= min && value <= max,
  );
}

/** A day is far below the 24.8 days beyond which a timer fires at once. */
export const mustBeTimeout = mustBe(
  "a positive number of milliseconds, at most 86400000",
  (value) => typeof value === "number" && value > 0 && value <= 86_400_000,
);

export function mustMatch(expected: string, pattern: RegExp): OptionCheck {
  return mustBe(expected, (value) => typeof value === "string" && pattern.test(value));
}

/** An object or array whose values all pass one check. */
export function mustBeAll(container: "an object" | "an array", check: OptionCheck): OptionCheck {
  return (value, name) => {
    mustBe(container, container === "an array" ? Array.isArray : isRecord)(value, name);
    for (const [key, item] of Object.entries(Object(value))) check(item, `${name}.${key}`);
  };
}

/** A group of options. An unknown name is refused, because a misspelt option would otherwise do nothing. */
export function mustBeGroup<Options>(checks: OptionChecks<Options>): OptionCheck {
  return (value, name) => {
    mustBe("an object", isRecord)(value, name);
    const unknown = Object.keys(Object(value)).find((key) => !Object.hasOwn(checks, key));
    if (unknown !== undefined) {
      const hint = `The options of \`${name}\` are: ${Object.keys(checks).join(", ")}.`;
      throw new EmailError("invalid_option", `\`${name}.${unknown}\` is not an option.`, hint);
    }
    checkOptions(Object(value), checks, `${name}.`);
  };
}

/** Checks each option that is given and has a check. */
export function checkOptions(options: object, checks: Record<string, OptionCheck>, prefix = ""): void {
  for (const [name, check] of Object.entries(checks)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined) check(value, prefix + name);
  }
}

/** Unlike a spread, it keeps the default where an option is `undefined`. */
export function withDefaults<Options extends object>(
  defaults: Options,
  given: Optional<Options> = {},
): Options {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}
