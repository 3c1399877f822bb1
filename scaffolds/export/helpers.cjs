// The helpers that the exported templates call. Register them once:
//
//   Handlebars.registerHelper(require("./helpers.cjs"));
//
// Handlebars passes its options last, so helpers that take any number of values drop one.

/** @type {Record<string, (...values: never[]) => unknown>} */
module.exports = {
  eq: (a, b) => a === b,
  lt: (a, b) => a !== null && b !== null && a < b,
  le: (a, b) => a !== null && b !== null && a <= b,
  gt: (a, b) => a !== null && b !== null && a > b,
  ge: (a, b) => a !== null && b !== null && a >= b,
  not: (value) => !value,
  and: (...values) => values.slice(0, -1).every(Boolean),
  or: (...values) => values.slice(0, -1).some(Boolean),
  defined: (value) => value !== undefined && value !== null,
  add: (a, b) => Number(a) + Number(b),
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  mod: (a, b) => a % b,
  encode: (value) => encodeURIComponent(value ?? ""),
  // An inbox's preview is cut at a length, though not in the middle of an emoji.
  preview: (limit, ...values) =>
    values
      .slice(0, -1)
      .join("")
      .slice(0, limit)
      .replace(/[\uD800-\uDBFF]$/, ""),
  // A line break in a subject could start a new header.
  oneLine: (value) => String(value ?? "").replace(/[\p{Cc}\u2028\u2029]+/gu, " "),
};
