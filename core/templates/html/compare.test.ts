import { expect, test } from "vitest";
import { compareDocuments } from "./compare.js";

test.each([
  ["the order and quoting of attributes", "<a id=a href='b'>x</a>", '<a href="b" id="a">x</a>'],
  ["entities", "<p>&#39;&copy;</p>", "<p>'©</p>"],
  ["white space beside a block", "<div>\n  <p> a\n b </p>\n</div>", "<div><p>a b</p></div>"],
  ["plain comments", "<p>a<!-- -->b</p>", "<p>ab</p>"],
  [
    "tags that the parser adds",
    "<table><tr><td>a</table>",
    "<table><tbody><tr><td>a</td></tr></tbody></table>",
  ],
  ["the spelling of a style", '<p style="COLOR: red; margin: 0;">', '<p style="margin:0;color:red">'],
  ["the doctype", "<!DOCTYPE html><p>a</p>", "<p>a</p>"],
  ["an empty style element", "<p>a<style></style>b</p>", "<p>ab</p>"],
])("disregards %s", (_, one, other) => {
  expect(compareDocuments(one, other)).toBeUndefined();
});

test.each([
  ["text", "<p>a</p>", "<p>b</p>"],
  ["a missing element", "<p>a</p><hr>", "<p>a</p>"],
  ["nesting", "<b>a</b><i>b</i>", "<b>a<i>b</i></b>"],
  ["an attribute", '<a href="/a">x</a>', '<a href="/b">x</a>'],
  ["escaping", "<p>&lt;b&gt;a</p>", "<p><b>a</b></p>"],
  ["a space between inline elements", "<b>a</b> <b>b</b>", "<b>a</b><b>b</b>"],
  ["a no-break space", "<p>a&nbsp;b</p>", "<p>a b</p>"],
  ["white space in a pre", "<pre>a  b</pre>", "<pre>a b</pre>"],
  [
    "white space that a class keeps",
    '<style>.k{white-space:pre}</style><p class="k">a  b',
    '<style>.k{white-space:pre}</style><p class="k">a b',
  ],
  [
    "the order of styles that override",
    '<p style="margin:0;margin-top:1px">',
    '<p style="margin-top:1px;margin:0">',
  ],
  [
    "a media query",
    "<style>@media (max-width:1px){a{top:0}}</style>",
    "<style>@media (max-width:2px){a{top:0}}</style>",
  ],
  ["a conditional comment", "<!--[if mso]><td width=1><![endif]-->", "<!--[if mso]><td width=2><![endif]-->"],
])("sees a difference in %s", (_, one, other) => {
  expect(compareDocuments(one, other)).toBeDefined();
  expect(compareDocuments(other, one)).toBeDefined();
});

test("says where the first difference is", () => {
  expect(compareDocuments("<div><p>Paid</p></div>", "<div><p>Due</p></div>")).toEqual({
    where: "html > body > div > p",
    expected: "Paid",
    actual: "Due",
  });
});

test("disregards a rule of MJML's only where no element has its class", () => {
  const mail = (width, name) =>
    `<style>.mj-outlook-group-fix{top:0} .mj-column-per-50{width:${width}}</style><body><p class="${name}">`;
  expect(compareDocuments(mail("50%", "other"), mail("9%", "other"))).toBeUndefined();
  expect(compareDocuments(mail("50%", "mj-column-per-50"), mail("9%", "mj-column-per-50"))).toBeDefined();
});
