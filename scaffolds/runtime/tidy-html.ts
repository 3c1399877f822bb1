const ATTRIBUTE = /([^\s/>][^\s/>=]*)(?:\s*=\s*(?:"([^"]*)"|'[^']*'|[^\s>]*))?/g;
const TAG_REST = /(?:[^>=]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*>/.source;

/** Comments and raw text are matched only to be passed over: what looks like a tag in them is none. */
const MARKUP = new RegExp(
  [
    /<!--(?:-?>|.*?(?:--!?>|$))/.source,
    `<(script|style|textarea|title|xmp|iframe|noembed|noframes)(?=[\\s/>])${TAG_REST}.*?(?:</\\1(?=[\\s/>])|$)`,
    `(<[a-z][^\\s/>]*(?=[\\s/>]))(${TAG_REST})`,
  ].join("|"),
  "gis",
);

/** The names that HTML decodes even with no semicolon, so that `&copy=3` could be read as `©=3`. */
const OLD_ENTITIES =
  "[aeiouy]?(?:acute|uml)|[aeiou](?:circ|grave)|[ano]tilde|aelig|amp|aring|brvbar|c?cedil|cent|copy|curren|deg|" +
  "divide|eth|frac(?:12|14|34)|[gl]t|iexcl|iquest|[lr]aquo|macr|micro|middot|nbsp|not|ord[fm]|oslash|para|" +
  "plusmn|pound|quot|reg|sect|shy|sup[123]|szlig|thorn|times|yen";
const HARMLESS_AMPERSAND = new RegExp(`&amp;(?!#|[a-zA-Z0-9]+;|${OLD_ENTITIES})`, "gi");

const CSS_TOKEN = /\\[\s\S]|\/\*[\s\S]*?\*\/|"((?:[^"\\]|\\[\s\S])*)"|'((?:[^'\\]|\\[\s\S])*)'/g;
const CSS_QUOTES: Record<string, string> = { "'": "\\'", '"': "\\22 ", '\\"': "\\22 " };

/** `<Preview>` cuts long text, even in the middle of an emoji. */
const CUT_PREVIEW = /((?:<title>|data-skip-in-text="true">)[^<]{149,})\uFFFD(?=<\/)/g;

/** Left on each side of raw HTML. It would count as a child for `:first-child`. */
const EMPTY_SHEET = "<style></style>";

/** Replaces each half of a broken surrogate pair, which no provider accepts. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}

/** Tidies the escaped value of an `href` or `src`. Click trackers often fail to decode `&amp;`. */
export function tidyLink(escaped: string): string {
  return escaped.replace(HARMLESS_AMPERSAND, "&");
}

/** Tidies the escaped value of a `style`. Some mail clients drop a style that holds an entity. */
function tidyStyle(escaped: string): string {
  const css = escaped.replaceAll("&quot;", '"').replaceAll("&#x27;", "'");
  const singleQuoted = css.replace(CSS_TOKEN, (token, double?: string, single?: string) => {
    const content = (double ?? single)?.replace(/\\[\s\S]|["']/g, (part) => CSS_QUOTES[part] ?? part);
    return content === undefined ? token : `'${content}'`;
  });
  return tidyLink(singleQuoted.replaceAll('"', "&quot;"));
}

function tidyAttribute(attribute: string, name: string, value?: string): string {
  if (value === undefined || !value.includes("&")) return attribute;
  const start = attribute.slice(0, -value.length - 1);
  if (/^style$/i.test(name)) return `${start}${tidyStyle(value)}"`;
  return /^(href|src|background)$/i.test(name) ? `${start}${tidyLink(value)}"` : attribute;
}

/** Rewrites React's escaping in styles and links for mail clients. A parser reads the same document back. */
export function tidyHtml(html: string): string {
  // React 18 pads its stream with NUL where a character doesn't fit in a chunk.
  return wellFormed(html.replaceAll("\0", ""))
    .replaceAll(EMPTY_SHEET, "")
    .replace(CUT_PREVIEW, "$1")
    .replace(MARKUP, (markup, _rawText, tag?: string, rest?: string) =>
      rest?.includes("&") ? tag + rest.replace(ATTRIBUTE, tidyAttribute) : markup,
    );
}
