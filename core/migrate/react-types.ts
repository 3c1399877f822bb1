/** What React's types accept. Anything else is written through the helpers in scaffolds/migrated/markup.tsx. */

const set = (names: string): Set<string> => new Set(names.split(/\s+/));

export const ELEMENTS =
  set(`a abbr address area article aside b base bdi bdo big blockquote body br button caption cite
  code col colgroup dd del details dfn div dl dt em fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header
  hr html i img input ins kbd label legend li link main map mark meta nav ol p picture pre q s samp section small source
  span strong style sub summary sup table tbody td tfoot th thead time title tr u ul var video wbr center`);

const CAMEL_CASE = `acceptCharset autoComplete autoFocus autoPlay cellPadding cellSpacing charSet colSpan contentEditable
  crossOrigin dateTime encType frameBorder hrefLang httpEquiv itemID itemProp itemRef itemScope itemType marginHeight
  marginWidth maxLength minLength readOnly referrerPolicy rowSpan spellCheck srcSet tabIndex useMap xmlLang xmlnsXlink`;
const REACT_NAMES = new Map([
  ...CAMEL_CASE.split(/\s+/).map((name): [string, string] => [name.toLowerCase(), name]),
  ["class", "className"],
  ["for", "htmlFor"],
]);

export function reactName(attribute: string): string {
  return REACT_NAMES.get(attribute.replace(/[-:]/g, "")) ?? attribute;
}

const OF_ANY = set("id className title lang dir role itemProp itemType");
const STRINGS =
  set(`a.href a.target a.rel img.src img.alt img.width img.height img.srcSet table.width table.cellPadding
  table.cellSpacing table.summary td.width td.height th.scope meta.name meta.content meta.httpEquiv meta.charSet
  meta.property link.href link.rel link.type link.media style.type style.media col.width base.href base.target`);
const KEYWORDS: Record<string, RegExp> = {
  "table.align": /^(left|center|right)$/,
  "td.align": /^(left|center|right|justify)$/,
  "th.align": /^(left|center|right|justify)$/,
  "td.valign": /^(top|middle|bottom|baseline)$/,
  "table.border": /^\d$/,
  ...Object.fromEntries([2, 3, 4, 5, 6].map((level) => [`h${level}.as`, /^h[2-6]$/])),
};

export function attributeType(
  tag: string,
  name: string,
  fixed: string | undefined,
): "string" | "number" | undefined {
  const key = `${tag}.${name}`;
  if (OF_ANY.has(name) || STRINGS.has(key) || /^(data-[\w-]+|aria-(label|roledescription))$/.test(name))
    return "string";
  if (/^t[dh]\.(col|row)Span$/.test(key) && /^[1-9]\d*$/.test(fixed ?? "")) return "number";
  if (!KEYWORDS[key]?.test(fixed ?? "")) return undefined;
  return name === "border" ? "number" : "string";
}

const SIDE = "(-(top|right|bottom|left))?";
const ANY_VALUE = new RegExp(
  `^(${[
    "background(-(color|image|position|size|repeat))?",
    `(margin|padding)${SIDE}|border${SIDE}(-(color|width))?|border-(style|spacing)|border(-(top|bottom)-(left|right))?-radius`,
    "font(-(family|size|weight|style))?|line-height|(letter|word)-spacing|(min-|max-)?(width|height)",
    "color|display|vertical-align|outline|overflow|box-shadow|opacity|cursor|top|right|bottom|left|gap|list-style(-type)?",
    "text-(decoration|indent|shadow)|-webkit-text-size-adjust|transition|transform|justify-content|align-items",
  ].join("|")})$`,
);
const STYLE_KEYWORDS = new Map(
  Object.entries({
    "text-align": /^(left|center|right|justify)$/,
    "border-collapse": /^(collapse|separate)$/,
    "word-break": /^(break-word|break-all|normal)$/,
    "word-wrap": /^(break-word|normal)$/,
    "overflow-wrap": /^(break-word|normal|anywhere)$/,
    "box-sizing": /^(border|content)-box$/,
    "text-transform": /^(none|uppercase|lowercase|capitalize)$/,
    "white-space": /^(normal|nowrap|pre|pre-wrap|pre-line)$/,
    "table-layout": /^(auto|fixed)$/,
    float: /^(left|right|none)$/,
    clear: /^(left|right|both|none)$/,
    direction: /^(ltr|rtl)$/,
    position: /^(static|relative|absolute)$/,
    visibility: /^(hidden|visible)$/,
  }),
);

export function isTypedStyle(property: string, fixed: string | undefined): boolean {
  return ANY_VALUE.test(property) || STYLE_KEYWORDS.get(property)?.test(fixed ?? "") === true;
}
