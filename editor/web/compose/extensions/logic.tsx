import { EmailNode } from "@react-email/editor/core";
import { type Attribute, mergeAttributes } from "@tiptap/core";
import { ReactNodeViewRenderer } from "@tiptap/react";
import { Each, When } from "../render/data.js";
import { RepeatView, ShowIfView } from "./logic-view.js";

const text = (name: string, initial: string): Attribute => ({
  default: initial,
  parseHTML: (element) => element.getAttribute(name),
});

const BLOCK = { group: "block", content: "block+", defining: true };

export const ShowIf = EmailNode.create({
  ...BLOCK,
  name: "showIf",
  addAttributes: () => ({ path: text("path", "condition"), negate: { default: false } }),
  parseHTML: () => [{ tag: "div[data-type=show-if]" }],
  renderHTML: ({ HTMLAttributes }) => ["div", mergeAttributes(HTMLAttributes, { "data-type": "show-if" }), 0],
  addNodeView: () => ReactNodeViewRenderer(ShowIfView),
  renderToReactEmail: ({ node, children }) => (
    <When path={node.attrs?.path} negate={node.attrs?.negate}>
      {children}
    </When>
  ),
});

export const Repeat = EmailNode.create({
  ...BLOCK,
  name: "repeat",
  addAttributes: () => ({ path: text("path", "items"), item: text("item", "item") }),
  parseHTML: () => [{ tag: "div[data-type=repeat]" }],
  renderHTML: ({ HTMLAttributes }) => ["div", mergeAttributes(HTMLAttributes, { "data-type": "repeat" }), 0],
  addNodeView: () => ReactNodeViewRenderer(RepeatView),
  renderToReactEmail: ({ node, children }) => (
    <Each path={node.attrs?.path} item={node.attrs?.item}>
      {children}
    </Each>
  ),
});
