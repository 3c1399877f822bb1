import { expect, test } from "vitest";
import { parseTime } from "./values.js";

test.each([
  "2030-01-31",
  "2030-01-31T00:00",
  "2030-01-31 02:00:00+02",
  "2030-01-30T19:00:00.000-0500",
  1896048000,
  1896048000000,
])("%o is a time", (value) => expect(parseTime(value)).toBe(Date.UTC(2030, 0, 31)));

test.each([
  "2030-02-30",
  "2030-13-01",
  "2030-01-31T25:00",
  "01/02/2030",
  "soon 1",
  "12",
  "",
  0,
  1e20,
  true,
  null,
  {},
])("%o is not a time", (value) => expect(parseTime(value)).toBeUndefined());
