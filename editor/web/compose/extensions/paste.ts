// The schema drops every style and tag that it doesn't know. This first converts those with a meaning, such as bold.
import { Extension } from "@tiptap/core";
import { notify } from "../notices.js";

const WORD_LIST = /mso-list:\s*(l\d+)\s+level(\d+)/i;
const styleOf = (element: Element): string => element.getAttribute("style") ?? "";

function rename(element: Element, tag: string): Element {
  const renamed = element.ownerDocument.createElement(tag);
  renamed.append(...element.childNodes);
  element.replaceWith(renamed);
  return renamed;
}

/** Word writes a list as paragraphs, each with its level in a style and its bullet as text. */
function fixWordLists(body: HTMLElement): void {
  let open: Element[] = [];
  let openId = "";
  for (const paragraph of body.querySelectorAll("p")) {
    const [, id = "", level] = WORD_LIST.exec(styleOf(paragraph)) ?? [];
    if (!level) continue;
    const bullet = [...paragraph.querySelectorAll("span")].find((span) =>
      /mso-list:\s*ignore/i.test(styleOf(span)),
    );
    bullet?.remove();
    const goesOn = open[0] === paragraph.previousElementSibling && (id === openId || level !== "1");
    open = goesOn ? open.slice(0, Number(level)) : [];
    if (open.length < Number(level)) {
      const list = body.ownerDocument.createElement(/\w[.)]/.test(bullet?.textContent ?? "") ? "ol" : "ul");
      const outer = open.at(-1)?.lastElementChild;
      if (outer) outer.append(list);
      else paragraph.before(list);
      open.push(list);
    }
    if (!goesOn) openId = id;
    const item = body.ownerDocument.createElement("li");
    item.append(paragraph);
    open.at(-1)?.append(item);
  }
}

function clean(html: string): string {
  if (html.includes("data-pm-slice")) return html;
  const { body } = new DOMParser().parseFromString(html, "text/html");
  const each = (selector: string, change: (element: HTMLElement) => unknown): void =>
    body.querySelectorAll<HTMLElement>(selector).forEach(change);
  fixWordLists(body);
  each(
    "[hidden], svg, button, select, textarea, template, [style*='display:none'], [style*='display: none']",
    (element) => element.remove(),
  );
  each("h4, h5, h6", (heading) => rename(heading, "h3"));
  each("td, th", (cell) => rename(cell, "div"));
  each("a", (link) => /^(https?|mailto|tel):/i.test(link.getAttribute("href") ?? "") || rename(link, "span"));
  // Google Docs underlines a link's text, and marks bold only by a weight.
  each("a [style]", (span) => span.style.removeProperty("text-decoration"));
  each("span[style]", (span) => {
    if (!/^(bold|[6-9]00)$/.test(span.style.fontWeight) || span.closest("h1, h2, h3")) return;
    const strong = body.ownerDocument.createElement("strong");
    span.replaceWith(strong);
    strong.append(span);
  });
  each("p", (line) => line.textContent.trim() || line.querySelector("img") || line.remove());
  let lost = 0;
  each("img:not([src^='http' i])", (image) => {
    lost++;
    image.remove();
  });
  if (lost > 0) {
    const lines = ["They have no web address. Copy each one alone, or drop its file here."];
    notify("upload", { tone: "warning", title: "The pasted images were left out.", lines });
  }
  return body.innerHTML;
}

export const Paste = Extension.create({ name: "cleanPaste", transformPastedHTML: clean });
