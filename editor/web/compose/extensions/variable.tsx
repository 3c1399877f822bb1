import { EmailNode } from "@react-email/editor/core";
import { isPath, variableText } from "../../../compose/markup.js";
import { Value } from "../render/data.js";

export const Variable = EmailNode.create({
  name: "variable",
  group: "inline",
  inline: true,
  atom: true,
  addAttributes: () => ({
    path: { default: "name", parseHTML: (element) => element.dataset.variable },
    fallback: { default: "", parseHTML: (element) => element.dataset.fallback },
  }),
  parseHTML: () => [
    { tag: "span[data-variable]", getAttrs: (element) => isPath(element.dataset.variable ?? "") && null },
  ],
  renderHTML: ({ node: { attrs } }) => [
    "span",
    { "data-variable": attrs.path, "data-fallback": attrs.fallback || null },
    attrs.path,
  ],
  renderText: ({ node: { attrs } }) => variableText({ path: attrs.path, fallback: attrs.fallback }),
  renderToReactEmail: ({ node }) => <Value path={node.attrs?.path} fallback={node.attrs?.fallback} />,
});
