/** Where white space in HTML shows, and where it doesn't. */

export const SPACES = /[ \t\n\f\r]+/g;

const BLOCKS = new Set(
  `address article aside base blockquote body br caption center col colgroup dd details div dl dt fieldset figcaption
  figure footer form h1 h2 h3 h4 h5 h6 head header hr html li link main meta nav ol p pre section style summary table
  tbody td tfoot th thead title tr ul`.split(/\s+/),
);
const INLINE = /(?<![\w-])display\s*:\s*inline/i;
const KEEPS_SPACES = /white-space\s*:\s*(pre|break-spaces)/i;

export interface Flow {
  /** White space beside either of its tags doesn't show. */
  isBlock(tag: string, classes: string, style: string): boolean;
  keepsSpaces(tag: string, classes: string, style: string): boolean;
}

/** The last class, or else the tag, of each selector whose rule matches. */
function subjects(html: string, rule: RegExp): Set<string> {
  const sheets = html.match(/<style\b.*?<\/style/gis) ?? [];
  const selectors = sheets
    .flatMap((sheet) => sheet.slice(sheet.indexOf(">") + 1).split("}"))
    .map((text) => text.split("{"))
    .flatMap((parts) => (rule.test(parts.at(-1) ?? "") ? (parts.at(-2) ?? "").split(",") : []));
  return new Set(selectors.map((selector) => /(\.[\w-]+|(?<![\w#:-])\w+)$/.exec(selector.trim())?.[1] ?? ""));
}

/** Goes by tags, inline styles and the document's own style sheets. */
export function flowOf(html: string): Flow {
  const matcher = (rule: RegExp): Flow["isBlock"] => {
    const styled = subjects(html, rule);
    return (tag, classes, style) =>
      rule.test(style) || styled.has(tag) || classes.split(SPACES).some((name) => styled.has(`.${name}`));
  };
  const isInline = matcher(INLINE);
  const isPreformatted = matcher(KEEPS_SPACES);
  return {
    isBlock: (tag, classes, style) => BLOCKS.has(tag) && !isInline(tag, classes, style),
    keepsSpaces: (tag, classes, style) =>
      tag === "pre" || tag === "textarea" || isPreformatted(tag, classes, style),
  };
}

/** Takes a comment's content. Outlook reads these, and so they are part of the document. */
export function isConditional(comment: string): boolean {
  return /^\s*\[if\b|\[endif\]/i.test(comment);
}
