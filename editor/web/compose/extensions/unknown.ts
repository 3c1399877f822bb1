// Wraps content that has no extension, so that a save writes it back unchanged.
import { Mark, Node } from "@tiptap/core";

const addAttributes = () => ({
  json: { default: "", parseHTML: (element: HTMLElement) => element.dataset.json },
  label: { default: "", parseHTML: (element: HTMLElement) => element.dataset.unknown },
});

const holder = (name: string, tag: string, inline: boolean): Node =>
  Node.create({
    name,
    group: inline ? "inline" : "block",
    inline,
    atom: true,
    addAttributes,
    parseHTML: () => [{ tag: `${tag}[data-unknown]` }],
    renderHTML: ({ node: { attrs } }) => [
      tag,
      { "data-unknown": attrs.label, "data-json": attrs.json },
      `Unknown: ${attrs.label}`,
    ],
  });

export const UNKNOWN = [
  holder("unknownBlock", "div", false),
  holder("unknownInline", "span", true),
  Mark.create({
    name: "unknownMark",
    excludes: "",
    inclusive: false,
    addAttributes,
    parseHTML: () => [{ tag: "span[data-unknown-mark]" }],
    renderHTML: ({ mark }) => ["span", { "data-unknown-mark": "", "data-json": mark.attrs.json }, 0],
  }),
];
