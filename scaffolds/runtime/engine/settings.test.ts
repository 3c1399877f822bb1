import { expect, test } from "vitest";
import { readSettings } from "./settings.js";

test("an option that is undefined keeps its default", () => {
  expect(readSettings({ leaseMs: undefined, timeouts: { loadDataMs: undefined, onDelayMs: 5 } })).toEqual({
    retentionMs: 30 * 86_400_000,
    leaseMs: 30_000,
    tickBudgetMs: 7_000,
    timeouts: { loadDataMs: 30_000, audienceMs: 300_000, onDelayMs: 5 },
  });
});

test.each([
  [{ retention: "12h" }, '`retention` must be a duration of at least 1d, such as "90d", got "12h".'],
  [{ retention: 30 }, "got 30."],
  [{ leaseMs: 60_001 }, "`leaseMs` must be an integer from 100 to 60000, got 60001."],
  [{ tickBudgetMs: 0 }, "`tickBudgetMs` must be a positive number, got 0."],
  [{ sweepIntervalMs: 5 }, "`sweepIntervalMs` must be an integer from 100 to 30000, got 5."],
  [{ timeouts: { constructor: 5 } }, "`timeouts.constructor` is not an option."],
])("refuses %o", (options, message) => {
  expect(() => readSettings(options)).toThrow(message);
});
