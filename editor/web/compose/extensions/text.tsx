// The editor's own text blocks and marks, changed where a mail or a paste needs it.
import { EmailMark, EmailNode } from "@react-email/editor/core";
import * as base from "@react-email/editor/extensions";
import { markInputRule, mergeAttributes } from "@tiptap/core";
import { CodeBlock as PlainCodeBlock } from "@tiptap/extension-code-block";
import type { CSSProperties } from "react";
import * as mail from "react-email";
import { Filled } from "../render/data.js";

const aligned = (style: CSSProperties, alignment: unknown): CSSProperties =>
  alignment === "center" || alignment === "right" ? { ...style, textAlign: alignment } : style;

export const Paragraph = base.Paragraph.extend({
  renderToReactEmail: ({ node, style, children }) => (
    <mail.Text style={aligned(style, node.attrs?.alignment)}>
      {node.content?.length ? children : <br />}
    </mail.Text>
  ),
}).configure({ HTMLAttributes: { class: "node-paragraph" } });

export const Heading = base.Heading.extend({
  addNodeView: null,
  renderHTML: ({ node, HTMLAttributes }) => [
    `h${node.attrs.level}`,
    mergeAttributes(HTMLAttributes, { class: `node-h${node.attrs.level}` }),
    0,
  ],
}).configure({ levels: [1, 2, 3] });

/** Without syntax highlighting, whose spans would triple the size of the code. */
export const CodeBlock = EmailNode.from(
  PlainCodeBlock.configure({ enableTabIndentation: false, HTMLAttributes: { class: "node-codeBlock" } }),
  ({ style, children }) => <pre style={style}>{children}</pre>,
);

export const Divider = base.Divider.extend({
  addNodeView: null,
  addAttributes: () => ({}),
  // The editor's plugin blocks every edit while a divider is selected, even a finished upload.
  addProseMirrorPlugins: () => [],
  renderToReactEmail: ({ style }) => <mail.Hr style={style} />,
}).configure({ HTMLAttributes: { class: "node-hr" } });

export const Link = base.Link.extend({
  inclusive: false,
  addAttributes: () => ({ href: { default: "", parseHTML: (element) => element.getAttribute("href") } }),
  parseHTML: () => [{ tag: "a[href]" }],
  renderHTML: ({ mark }) => ["a", { href: mark.attrs.href, class: "node-link" }, 0],
  addKeyboardShortcuts: () => ({}),
  renderToReactEmail: ({ mark, style, children }) => (
    <Filled>
      <mail.Link href={mark.attrs?.href} style={style}>
        {children}
      </mail.Link>
    </Filled>
  ),
}).configure({ openOnClick: false, defaultProtocol: "https", markdownLinks: true });

export const Highlight = EmailMark.create({
  name: "highlight",
  parseHTML: () => [{ tag: "mark" }],
  renderHTML: () => ["mark", 0],
  addInputRules() {
    return [markInputRule({ find: /(?:^|\s)(==(?!\s)([^=]+)==)$/, type: this.type })];
  },
  addKeyboardShortcuts() {
    return { "Mod-Shift-h": () => this.editor.commands.toggleMark(this.name) };
  },
  // A span, since Outlook drops `<mark>`. Its own text colour keeps it readable in a dark inbox.
  renderToReactEmail: ({ children }) => (
    <span style={{ backgroundColor: "#fef08a", color: "#18181b" }}>{children}</span>
  ),
});
