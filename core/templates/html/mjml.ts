const RULE = /(?<=[{}>])[^{}<>@]*?\.(mj-[\w-]+)[^{}<>]*\{[^{}]*\}/g;
const COLUMN_RULES = /(?<=[{}>])(?:\s*(?:\.moz-text-html |\[owa\] )?\.mj-column-[\w-]+\s*\{[^{}]*\})+/g;
const FONT = /<link href="[^"]*family=([\w+]+)[^>]*>|@import url\([^)]*family=([\w+]+)[^)]*\);/g;
const EMPTIED = [
  /@media[^{}<]*\{\s*\}/g,
  /<style[^>]*>\s*<\/style>/g,
  /<!--\[if !mso\]><!-->\s*<!--<!\[endif\]-->/g,
];

/**
 * MJML writes into the head only the rules and fonts that the body uses, in the body's order. A component holds those
 * of every branch, so the ones that nothing uses are left out of a comparison.
 */
export function withoutUnusedMjml(html: string): string {
  const start = html.search(/<body\b/i);
  if (start < 0 || !html.includes(".mj-outlook-group-fix")) return html;
  const [head, body] = [html.slice(0, start), html.slice(start)];
  const words = new Set(body.match(/\bmj-[\w-]+/g));
  const used = head
    .replace(RULE, (rule, name: string) => (words.has(name) ? rule : ""))
    .replace(COLUMN_RULES, (rules) =>
      rules
        .split(/(?<=\})/)
        .map((rule) => rule.trim())
        .sort()
        .join(""),
    )
    .replace(FONT, (font, linked?: string, imported?: string) =>
      body.includes((linked ?? imported ?? "").replaceAll("+", " ")) ? font : "",
    );
  return EMPTIED.reduce((text, empty) => text.replace(empty, ""), used) + body;
}
