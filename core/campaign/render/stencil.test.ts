import { expect, test } from "vitest";
import { plainText } from "../../../scaffolds/runtime/mail/plain-text.js";
import { escapeHtml, marker } from "../../templates/analysis/markers.js";
import { Unproven } from "../../templates/analysis/open.js";
import { htmlStencil, UnprovenValue } from "./stencil.js";
import { textStencil } from "./text-stencil.js";

const printed = (id) => escapeHtml(marker(id));

test("each row's values are escaped into their slots", () => {
  const stencil = htmlStencil(`<p>${printed(1)}, ${printed(0)}</p>`, ["text", "text"]);
  expect(stencil(["<b>", "Hi"])).toBe("<p>Hi, &lt;b&gt;</p>");
  expect(stencil(["$&", "Hi"])).toBe("<p>Hi, $&amp;</p>");
});

test.each([
  ["leaves a value out", "<p></p>", "text"],
  ["prints a value twice", printed(0) + printed(0), "text"],
  ["prints a value unescaped", marker(0), "text"],
  ["pads a preview in an unknown way", `<div>${printed(0)}</div>`, "preview"],
])("there is no stencil when React %s", (_, html, hole) => {
  expect(() => htmlStencil(html, [hole])).toThrow(Unproven);
});

test.each(["a\0b", "a\ud83d", "\uFFFD"])(
  "the value %j is left to React, and the next row is not",
  (value) => {
    const stencil = htmlStencil(`<p>${printed(0)}</p>`, ["text"]);
    expect(() => stencil([value])).toThrow(UnprovenValue);
    expect(() => stencil([value])).toThrow(UnprovenValue);
    expect(stencil(["😀"])).toBe("<p>😀</p>");
  },
);

test("the text part has a stencil, except where white space matters", () => {
  const textOf = (html, value) => textStencil(html, ["text"], plainText)([value]);
  expect(textOf(`<p>Hi ${printed(0)}!</p>`, " Ada \n L")).toBe("Hi Ada L!");
  expect(textOf(`<p>Hi ${printed(0)}!</p>`, "\u00a0")).toBeUndefined();
  expect(textOf(`<pre>${printed(0)}</pre>`, "Ada")).toBeUndefined();
});
