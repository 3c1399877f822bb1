import fc from "fast-check";
import { parse } from "parse5";
import { createElement as h } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { expect, test } from "vitest";
import { tidyHtml } from "./tidy-html.js";

const link = (href) => tidyHtml(renderToStaticMarkup(h("a", { href })));
const styled = (fontFamily) => tidyHtml(renderToStaticMarkup(h("p", { style: { fontFamily } })));

test.each([
  ["?a=1&b=2&copy=3", "?a=1&b=2&amp;copy=3"],
  ["?a&utm_source=x&token=y", "?a&utm_source=x&token=y"],
  ["?a&region=eu&timestamp=1&notes", "?a&amp;region=eu&amp;timestamp=1&amp;notes"],
  ["?a&hearts;&#38;&amp;", "?a&amp;hearts;&amp;#38;&amp;amp;"],
])("the link %s is written %s", (href, written) => {
  expect(link(href)).toBe(`<a href="${written}"></a>`);
});

test.each([
  ['"Helvetica Neue", Arial', "'Helvetica Neue', Arial"],
  ["'Segoe UI'", "'Segoe UI'"],
  [`"O'Reilly Sans"`, "'O\\'Reilly Sans'"],
  [`'say "a"'`, "'say \\22 a\\22 '"],
  ['"unclosed', "&quot;unclosed"],
])("the font %s is written %s", (font, written) => {
  expect(styled(font)).toBe(`<p style="font-family:${written}"></p>`);
});

test.each([
  '<p>href="?a&amp;b" style="&quot;x&quot;"</p>',
  '<!--[if mso]><a href="?a&amp;b"><![endif]-->',
  '<style>/* <a href="?a&amp;b"> */</style>',
  '<textarea><a href="?a&amp;b"></textarea>',
  `<p title=' href="?a&amp;b"' data-href="?a&amp;b" alt="&quot;">`,
])("%s stays as it is", (html) => {
  expect(tidyHtml(html)).toBe(html);
});

test("broken Unicode is mended", () => {
  expect(tidyHtml("<p>a\uD83D b\uDE00 😀\0</p>")).toBe("<p>a\uFFFD b\uFFFD 😀</p>");
});

const pieces = (...list) =>
  fc.array(fc.constantFrom(...list), { maxLength: 10 }).map((parts) => parts.join(""));
const TRICKY = [
  "&",
  "&",
  "amp",
  "copy",
  "not",
  "in",
  "lt",
  "Eacute",
  "hearts",
  "#",
  "x26",
  "38",
  ";",
  "=",
  "b",
  "1",
];
const MARKUP = [
  '"',
  "'",
  "<",
  ">",
  " ",
  "\n",
  "\\",
  "😀",
  ' href="',
  ' style="',
  "&amp;b",
  "&quot;",
  "<!--",
  "-->",
  "<a",
];
const words = pieces(...TRICKY, ...MARKUP);
const cssString = fc
  .tuple(fc.constantFrom('"', "'"), pieces("a", " ", '"', "'", "\\", "&b", ";", "/*", "日"))
  .map(([quote, text]) => quote + text.replace(new RegExp(`[\\\\${quote}]`, "g"), "\\$&") + quote);
const raw = fc.constantFrom(
  '<!--[if mso]><a href="?a&amp;b" style="font:&quot;x&quot;"><![endif]-->',
  "<!--[if !mso]><!--><b>x</b><!--<![endif]-->",
  `<i title='> href="?a&amp;b"'>x</i>`,
  '<style>a::after{content:"<a href="?a&amp;b">"}</style>',
  '<script>"<a href="?a&amp;b">"</script>',
  "<a href=?a&amp;b>1 < 2</a>",
);
const element = fc.oneof(
  fc.record({ href: words, title: words, children: words }).map((props) => h("a", props)),
  fc.record({ src: words.map((text) => `/${text}`), alt: words }).map((props) => h("img", props)),
  fc
    .tuple(fc.array(cssString, { minLength: 1, maxLength: 3 }), words)
    .map(([fonts, text]) => h("p", { style: { fontFamily: fonts.join(", ") } }, text)),
  raw.map((__html) => h("div", { dangerouslySetInnerHTML: { __html } })),
);

/** Each CSS string as the text that it stands for. */
const meaningOf = (css) =>
  css.replace(/(["'])((?:\\.|(?!\1)[^\\])*)\1/gs, (_, _quote, text) =>
    JSON.stringify(
      text.replace(
        /\\([\da-f]+) ?|\\(.)/gs,
        (_all, hex, other) => other ?? String.fromCodePoint(Number.parseInt(hex, 16)),
      ),
    ),
  );

function shape({ nodeName, value, data, attrs = [], childNodes = [] }) {
  const attributes = attrs.map((attr) => [
    attr.name,
    attr.name === "style" ? meaningOf(attr.value) : attr.value,
  ]);
  return { nodeName, value, data, attributes, children: childNodes.map(shape) };
}

test("parse5 reads the same document back, and no quote in a style is an entity", () => {
  let changed = 0;
  fc.assert(
    fc.property(fc.array(element, { minLength: 1, maxLength: 5 }), (elements) => {
      const html = renderToStaticMarkup(h("div", null, ...elements));
      const tidied = tidyHtml(html);
      if (tidied !== html) changed++;
      expect(shape(parse(tidied))).toEqual(shape(parse(html)));
      expect(tidied).not.toMatch(/<p style="[^"]*&(quot|#x27);/);
      expect(tidyHtml(tidied)).toBe(tidied);
    }),
    { seed: 2, numRuns: 1500 },
  );
  expect(changed).toBeGreaterThan(500);
});

test("every entity that needs no semicolon keeps its escape", () => {
  const decoded = (name) =>
    parse(`<p>&${name}</p>`).childNodes[0].childNodes[1].childNodes[0].childNodes[0].value;
  const names =
    "AElig AMP Aacute Acirc Agrave Aring Atilde Auml COPY Ccedil ETH GT Ntilde Oslash THORN Yacute acute brvbar cedil cent " +
    "curren deg divide frac12 frac14 frac34 iexcl iquest laquo lt macr micro middot nbsp not ordf ordm para plusmn pound " +
    "quot raquo reg sect shy sup1 sup2 sup3 szlig times ucirc uml yen yuml";
  for (const name of names.split(" ")) {
    expect(decoded(name)).toHaveLength(1);
    expect(link(`?&${name}`)).toContain(`&amp;${name}`);
  }
});
