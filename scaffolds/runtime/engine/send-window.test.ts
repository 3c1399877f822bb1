import fc from "fast-check";
import { expect, test } from "vitest";
import { windowOpensAt } from "./send-window.js";

const OFFICE = {
  days: ["mon", "tue", "wed", "thu", "fri"],
  from: "09:00",
  to: "17:00",
  timezone: "America/New_York",
};
const opens = (window, at, data = {}) =>
  new Date(windowOpensAt(window, data, Date.parse(at))).toISOString().slice(0, 16);

test.each([
  ["inside", OFFICE, "2030-03-08T21:59Z", "2030-03-08T21:59"],
  ["closing time, before clocks go forward", OFFICE, "2030-03-08T22:00Z", "2030-03-11T13:00"],
  ["before clocks go back", OFFICE, "2030-11-01T21:00Z", "2030-11-04T14:00"],
  [
    "an opening time that is skipped",
    { ...OFFICE, days: ["sun"], from: "02:30" },
    "2030-03-09T12:00Z",
    "2030-03-10T07:00",
  ],
  ["past midnight", { days: ["fri"], from: "22:00", to: "02:00" }, "2030-03-09T01:00Z", "2030-03-09T01:00"],
  ["days alone", { days: ["mon"], timezone: "Asia/Kathmandu" }, "2030-03-09T01:00Z", "2030-03-10T18:15"],
])("%s", (_, window, at, expected) => {
  expect(opens(window, at)).toBe(expected);
});

test.each([["Mars/Olympus"], [""], [5], [undefined]])(
  "the zone %o in the data falls back to timezone",
  (tz) => {
    const window = { ...OFFICE, timezoneField: "user.tz" };
    expect(opens(window, "2030-01-07T00:00Z", { user: { tz } })).toBe("2030-01-07T14:00");
    expect(opens(window, "2030-01-07T00:00Z", { user: { tz: "Europe/Berlin" } })).toBe("2030-01-07T08:00");
  },
);

test("around clock changes it agrees with a search by quarter hours", () => {
  const QUARTER = 900_000;
  const changes = fc.constantFrom(
    ["Europe/Berlin", "2030-03-30"],
    ["Europe/Berlin", "2030-10-26"],
    ["America/Santiago", "2030-09-07"],
    ["America/Santiago", "2030-04-06"],
    ["Australia/Lord_Howe", "2030-10-05"],
  );
  const time = (quarters) => new Date(quarters * QUARTER).toISOString().slice(11, 16);
  fc.assert(
    fc.property(
      changes,
      fc.nat(150),
      fc.nat(20),
      fc.integer({ min: 1, max: 40 }),
      ([timezone, day], step, start, length) => {
        const window = { timezone, from: time(start), to: time(start + length) };
        const clock = new Intl.DateTimeFormat("en-GB", { timeZone: timezone, timeStyle: "short" });
        const now = Date.parse(day) + step * QUARTER;
        let expected = now;
        while (clock.format(expected) < window.from || clock.format(expected) >= window.to)
          expected += QUARTER;
        expect(windowOpensAt(window, {}, now)).toBe(expected);
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});
