/** A host's `_composer.tsx`, with one extension made by `create` and one wrapped by `from`. */
export const HOST_EXTENSIONS = `import { EmailMark, EmailNode } from "@react-email/editor/core";
import { Mark } from "@tiptap/core";
import { useMemo } from "react";
import { Section } from "react-email";

function Box({ children }) {
  const style = useMemo(() => ({ padding: 16, border: "2px solid #f59e0b" }), []);
  return <Section style={style}>{children}</Section>;
}

const Callout = EmailNode.create({
  name: "callout",
  group: "block",
  content: "block+",
  parseHTML: () => [{ tag: "aside" }],
  renderHTML: () => ["aside", 0],
  renderToReactEmail: ({ children }) => <Box>{children}</Box>,
});

const Small = Mark.create({ name: "small", parseHTML: () => [{ tag: "small" }], renderHTML: () => ["small", 0] });

export const extensions = [Callout, EmailMark.from(Small, ({ children }) => <small>{children}</small>)];

export const commands = [
  { title: "Callout", command: ({ editor, range }) => editor.chain().deleteRange(range).wrapIn("callout").run() },
];
`;
