import { readPath } from "../../../../scaffolds/runtime/mail/data.js";
import type { Reader } from "../engine.js";
import { markup, member, type Piece, prop } from "../form.js";

const PATH = /[A-Za-z_$][\w$]*(?:\.[\w$]+)*/.source;

/** The placeholder styles that apps fill with `replace`, or with lodash's `template`. */
const FORMS = [
  `\\[\\[\\s*(${PATH})\\s*\\]\\]`,
  `[$#]\\{\\s*(${PATH})\\s*\\}`,
  /\*\|(\w+)\|\*/.source,
  /%%(\w+)%%/.source,
  /(?<![\w%])%([A-Za-z]\w{2,})%/.source,
  /(?<!\w)__([A-Z][A-Z\d_]*[A-Z\d])__/.source,
  /(?<!\{)\{([A-Za-z_]\w*)\}/.source,
];
export const PLACEHOLDER = new RegExp(
  FORMS.map((form) => form.replace(/(?<!\\)\((?!\?)/, "(?:")).join("|"),
  "g",
);

/** Liquid, Nunjucks and Jinja statements, which are not supported. */
const STATEMENT = /\{%.*?%\}/gs;
const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

function pathOf(placeholder: string): string {
  return FORMS.map((form) => new RegExp(`^${form}$`).exec(placeholder)?.[1]).find(Boolean) ?? "";
}

const placeholderReader: Reader = {
  async read({ text }) {
    return text.split(new RegExp(`(${PLACEHOLDER.source})`)).map((part, at): Piece => {
      if (at % 2 === 0) return markup(part);
      const [name = "", ...keys] = pathOf(part).split(".");
      return { kind: "output", value: keys.reduce(member, prop(name)), raw: false };
    });
  },
  render: async ({ text }, data) =>
    text.replace(PLACEHOLDER, (placeholder) =>
      String(readPath(data, pathOf(placeholder)) ?? "").replace(
        /[&<>"']/g,
        (character) => ESCAPES[character] ?? "",
      ),
    ),
};

/** The reader for the placeholders that an HTML or MJML file holds. */
async function readerFor(text: string): Promise<Reader> {
  const [statement] = text.match(STATEMENT) ?? [];
  if (statement)
    throw new Error(`${statement.slice(0, 60)} is Liquid, Nunjucks or the like, which isn't converted.`);
  if (/<%.*?%>/s.test(text)) return (await import("./ejs.js")).reader;
  return /\{\{.*?\}\}/s.test(text) ? (await import("./handlebars.js")).reader : placeholderReader;
}

export const reader: Reader = {
  read: async (source, reading) => (await readerFor(source.text)).read(source, reading),
  render: async (source, data, reading) => (await readerFor(source.text)).render(source, data, reading),
};
