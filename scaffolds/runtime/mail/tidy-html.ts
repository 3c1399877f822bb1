const ATTRIBUTE = /([^\s/>][^\s/>=]*)(?:\s*=\s*(?:"([^"]*)"|'[^']*'|[^\s>]*))?/g;
const TAG_REST = /(?:[^>=]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*>/.source;

/** Matches each start tag. It also matches comments and raw-text elements, so that their content is skipped. */
const MARKUP = new RegExp(
  [
    /<!--(?:-?>|.*?(?:--!?>|$))/.source,
    `<(script|style|textarea|title|xmp|iframe|noembed|noframes)(?=[\\s/>])${TAG_REST}.*?(?:</\\1(?=[\\s/>])|$)`,
    `(<[a-z][^\\s/>]*(?=[\\s/>]))(${TAG_REST})`,
  ].join("|"),
  "gis",
);

/** The entities that HTML decodes even without a semicolon: `&copy=3` could be read as `©=3`. */
const LEGACY_ENTITIES =
  "[aeiouy]?(?:acute|uml)|[aeiou](?:circ|grave)|[ano]tilde|aelig|amp|aring|brvbar|c?cedil|cent|copy|curren|deg|" +
  "divide|eth|frac(?:12|14|34)|[gl]t|iexcl|iquest|[lr]aquo|macr|micro|middot|nbsp|not|ord[fm]|oslash|para|" +
  "plusmn|pound|quot|reg|sect|shy|sup[123]|szlig|thorn|times|yen";
const HARMLESS_AMPERSAND = new RegExp(`&amp;(?!#|[a-zA-Z0-9]+;|${LEGACY_ENTITIES})`, "gi");

const CSS_TOKEN = /\\[\s\S]|\/\*[\s\S]*?\*\/|"((?:[^"\\]|\\[\s\S])*)"|'((?:[^'\\]|\\[\s\S])*)'/g;
const CSS_QUOTES: Record<string, string> = { "'": "\\'", '"': "\\22 ", '\\"': "\\22 " };

/** `<Preview>` cuts long text, even in the middle of an emoji. */
const CUT_PREVIEW = /((?:<title>|data-skip-in-text="true">)[^<]{149,})\uFFFD(?=<\/)/g;

/** A migrated template has this on each side of its raw HTML. It is removed: it would match `:first-child`. */
const EMPTY_STYLE_TAG = "<style></style>";

const MAX_SUBJECT_LENGTH = 500;

/** A browser skips spaces and controls before a scheme, and tabs and line breaks inside it. */
const SCHEME = /^[\p{Cc} ]*([a-z\t\n\r]+):/iu;
const URL_ATTRIBUTE = /^(href|xlink:href|action|formaction|src|background)$/i;
const SCHEME_ENTITY = /&#(x[\da-f]+|\d+);?|&(colon|tab|newline);/gi;

/** A fast path: attributes without a match have no entity to tidy and no unsafe link. */
const MAY_NEED_REWRITE = /[&\t\n\r]|(?:data|script):/i;

/** Replaces lone surrogates, which providers refuse. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}

/** One line of limited length: a line break in a value must not start a new header. */
export function tidySubject(text: string): string {
  const line = wellFormed(text)
    .replace(/[\p{Cc}\u2028\u2029]+/gu, " ")
    .trim();
  if (line.length <= MAX_SUBJECT_LENGTH) return line;
  return `${line.slice(0, MAX_SUBJECT_LENGTH - 1).replace(/\p{Surrogate}$/u, "")}…`;
}

/** True for a URL that runs a script or embeds a document. A `data:` URL is allowed for an image. */
export function isUnsafeUrl(url: string, isImage: boolean): boolean {
  const scheme = SCHEME.exec(url)?.[1]?.replace(/\s/g, "").toLowerCase();
  return scheme === "javascript" || scheme === "vbscript" || (scheme === "data" && !isImage);
}

/** Markdown and raw HTML can spell a scheme with entities. */
function decodeScheme(escaped: string): string {
  return escaped.replace(SCHEME_ENTITY, (entity, number?: string, name?: string) => {
    if (name) return name.toLowerCase() === "colon" ? ":" : "\t";
    const code = Number(`0${number}`);
    return code < 128 ? String.fromCharCode(code) : entity;
  });
}

function withSafeLinks(tag: string, attributes: string): string {
  return attributes.replace(ATTRIBUTE, (attribute, name: string) => {
    if (!URL_ATTRIBUTE.test(name)) return attribute;
    const url = decodeScheme(attribute.slice(name.length).replace(/^\s*=\s*["']?/, ""));
    const isImage = /^(src|background)$/i.test(name) || /^<(image|link)$/i.test(tag);
    return isUnsafeUrl(url, isImage) ? `${name}="#"` : attribute;
  });
}

function rewriteTags(html: string, rewrite: (tag: string, attributes: string) => string): string {
  return html.replace(MARKUP, (markup, _rawText, tag?: string, attributes?: string) =>
    tag && attributes && MAY_NEED_REWRITE.test(attributes) ? tag + rewrite(tag, attributes) : markup,
  );
}

/** Replaces each `javascript:`, `vbscript:` or `data:` link with `#`. */
export function removeUnsafeLinks(html: string): string {
  return rewriteTags(html, withSafeLinks);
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

/**
 * Rewrites React's escaping in styles and links for mail clients, and removes unsafe links. Apart from those
 * links, the HTML parses to the same document.
 */
export function tidyHtml(html: string): string {
  // React 18 pads its stream with NUL where a character doesn't fit in a chunk.
  const whole = wellFormed(html.replaceAll("\0", ""))
    .replaceAll(EMPTY_STYLE_TAG, "")
    .replace(CUT_PREVIEW, "$1");
  return rewriteTags(whole, (tag, attributes) =>
    withSafeLinks(tag, attributes).replace(ATTRIBUTE, tidyAttribute),
  );
}
