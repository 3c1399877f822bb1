import { toPlainText } from "@react-email/render";
import { wellFormed } from "./tidy-html.js";

const OWN_LINE = { leadingLineBreaks: 1, trailingLineBreaks: 1 };

const TEXT_SELECTORS = [
  // By default headings become upper case, which would change a code or a name.
  ...["h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({ selector, options: { uppercase: false } })),
  {
    selector: '[data-text-format="dataTable"]',
    format: "dataTable",
    options: { uppercaseHeaderCells: false },
  },
  // `<Preview>` writes a title, and its older versions don't mark their hidden text.
  { selector: "title", format: "skip" },
  { selector: 'div[style^="display:none;overflow:hidden;line-height:1px"]', format: "skip" },
  // A row of two cells that reads "label: value".
  { selector: "[data-text=row]", format: "block", options: OWN_LINE },
  { selector: "[data-text=label]", format: "inlineSurround", options: { suffix: ": " } },
  { selector: "[data-text=value]", format: "inline" },
];

/** The text part of a mail, from its HTML. */
export function plainText(html: string): string {
  return wellFormed(toPlainText(html, { selectors: TEXT_SELECTORS }));
}
