const MAX_LENGTH = 200;
/** As React Email's `Preview`, MJML and most hand-written mail hide it. */
const PREHEADER = /<(?:div|span)\b[^<>]{0,500}display:\s*none[^<>]{0,500}>([^<]+)/i;
const PADDING = /[\s\u200b-\u200f\ufeff]+/g;

/** What a mail client lists under the subject: the hidden preview text, or else how the mail begins. */
export async function excerptOf(html: string, text: string): Promise<string> {
  const { parseFragment } = await import("parse5");
  const [node] = parseFragment(PREHEADER.exec(html)?.[1] ?? "").childNodes;
  const tidy = (words: string): string => words.replace(PADDING, " ").trim().slice(0, MAX_LENGTH);
  return tidy(node && "value" in node ? node.value : "") || tidy(text);
}
