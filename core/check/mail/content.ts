import { GMAIL_CLIP_BYTES } from "../../templates/html/clipping.js";
import { quoted, type RawFinding } from "../finding.js";
import type { MailRule } from "./document.js";

const MAX_CLASSES = 3;

/** An empty `alt` marks a decoration, but React Email's `Img` also writes one where none was given. */
export const altText: MailRule = ({ elements }) =>
  elements
    .filter(({ tag, attributes, hidden }) => tag === "img" && !hidden && !attributes.alt)
    .map(({ attributes: { src = "" } }) => ({
      severity: "warning",
      code: "missing-alt",
      message: "An image has no alt text, and many clients show that in place of images.",
      hint: `Describe ${quoted(src)} in alt, or write alt="" if it is only a decoration.`,
      clues: [/<(Img|img)\b(?!(?:=>|[^>])*?(\balt=|\{\.\.\.))/],
    }));

export const unstyledClasses: MailRule = ({ elements, css, html }) => {
  // Outlook's own styles sit in conditional comments.
  const styles = `${css} ${html.match(/<!--\[if[\s\S]*?endif\]-->/g)?.join(" ")}`.replaceAll("\\", "");
  const names = new Set(elements.flatMap(({ attributes }) => attributes.class?.match(/\S+/g) ?? []));
  const styled = (name: string): boolean =>
    styles
      .split(`.${name}`)
      .slice(1)
      .some((rest) => !/^[\w-]/.test(rest));
  const bare = [...names].filter((name) => !styled(name));
  // Many unstyled classes usually have one cause, such as a missing style sheet, so report only the first.
  const others = bare.length > MAX_CLASSES ? ` The same is true of ${bare.length - 1} more.` : "";
  return bare.slice(0, others ? 1 : undefined).map((name) => ({
    severity: "warning",
    code: "unstyled-class",
    message: `The class ${quoted(name)} has no style: a mail gets none of the app's CSS.${others}`,
    hint: "Use a style prop, or wrap the mail in <Tailwind> and check the class's spelling.",
    clues: [new RegExp(`class(Name)?=[^>]*?(?<![\\w:-])${name.replace(/[^\w-]/g, "\\$&")}(?![\\w-])`)],
  }));
};

export const leftovers: MailRule = ({ subject, visibleText, elements, isFromProps }) => {
  const links = elements.flatMap(({ attributes }) => attributes.href ?? attributes.src ?? []);
  const all = [subject, visibleText, ...links].join(" ");
  const found = new Set(
    all.match(
      /\{\{[^{}]{1,60}\}\}|\$\{[^{}]{1,60}\}|\[object Object\]|\b(undefined|NaN|Invalid Date|Lorem ipsum)\b/g,
    ),
  );
  return [...found]
    .filter((text) => !isFromProps(text))
    .map(
      (text): RawFinding => ({
        severity: "warning",
        code: "unfilled-placeholder",
        message: `The mail shows ${quoted(text)}.`,
        hint: text.startsWith("{{")
          ? "Print the prop with {name}. Only a campaign fills {{name}} in a template's text."
          : "Give the prop a value or a default, or write the copy.",
        clues: [text],
      }),
    );
};

export const size: MailRule = ({ html }) => {
  const bytes = Buffer.byteLength(html);
  if (bytes <= GMAIL_CLIP_BYTES) return [];
  return [
    {
      severity: "warning",
      code: "clipped",
      message: `The HTML is ${Math.round(bytes / 1000)} KB. Gmail hides everything after 102 KB, including the unsubscribe link.`,
      hint: "Shorten it, link to the rest, and give images an address in place of inline data.",
      clues: [],
    },
  ];
};
