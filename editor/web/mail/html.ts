const TOKEN = /<!--.*?-->|<[^<>]*>|[^<]+|</gs;
const NO_CONTENT = /^<(!|(area|base|br|col|hr|img|input|link|meta|source|wbr)\b)|\/>$/i;
const MAX_INDENT = 16;

/** One tag a line, for reading. The line breaks are not in the mail. */
export function indentHtml(html: string): string {
  let depth = 0;
  const lines = (html.match(TOKEN) ?? []).flatMap((token) => {
    if (token.startsWith("</")) depth = Math.max(0, depth - 1);
    const line = " ".repeat(Math.min(depth, MAX_INDENT)) + token.trim();
    if (/^<\w/.test(token) && !NO_CONTENT.test(token)) depth++;
    return token.trim() ? line : [];
  });
  return lines.join("\n");
}

/** Links open in a new tab, as in a mail client. It goes last, since anything before the doctype changes the layout. */
export const forFrame = (html: string): string => `${html}<base target="_blank">`;
