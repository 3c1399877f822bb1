// The `/` menu.
import { getColumnsDepth } from "@react-email/editor/extensions";
import type { ChainedCommands, Editor, JSONContent, Range } from "@tiptap/core";
import * as icons from "lucide-react";
import type { ReactNode } from "react";
import { createStore } from "../../state/store.js";
import { insertBlock } from "../extensions/insert-block.js";
import { focusNextRule } from "../extensions/logic-view.js";

/** Has the same fields as the editor package's items. A host's commands use them too. */
export interface Command {
  title: string;
  description?: string;
  icon?: ReactNode;
  searchTerms?: string[];
  command(at: { editor: Editor; range: Range }): void;
}

export const hostCommands = createStore<Command[]>([]);
export const askingForImage = createStore(false);

const LINE = { type: "paragraph" };

const chained =
  (change: (chain: ChainedCommands) => ChainedCommands): Command["command"] =>
  ({ editor, range }) =>
    change(editor.chain().deleteRange(range)).run();

const block = (json: JSONContent): Command["command"] =>
  chained((chain) =>
    chain.command(({ tr, editor }) => {
      insertBlock(tr, editor.schema.nodeFromJSON(json));
      return true;
    }),
  );

const columns = (type: string, length: number): Command["command"] =>
  block({ type, content: Array.from({ length }, () => ({ type: "columnsColumn", content: [LINE] })) });

const rule =
  (type: string): Command["command"] =>
  (at) => {
    focusNextRule();
    block({ type, content: [LINE] })(at);
  };

const heading = (level: number): Command["command"] =>
  chained((chain) => chain.setNode("heading", { level }));

const item = (
  title: string,
  Icon: icons.LucideIcon,
  description: string,
  terms: string,
  command: Command["command"],
): Command => ({ title, icon: <Icon />, description, searchTerms: terms.split(" "), command });

const COMMANDS = [
  item(
    "Text",
    icons.Type,
    "A plain paragraph",
    "paragraph",
    chained((chain) => chain.setNode("paragraph")),
  ),
  item("Heading 1", icons.Heading1, "The mail’s title", "h1 title", heading(1)),
  item("Heading 2", icons.Heading2, "A section’s title", "h2 subtitle", heading(2)),
  item("Heading 3", icons.Heading3, "A small title", "h3", heading(3)),
  item(
    "Image",
    icons.Image,
    "Upload an image",
    "photo picture img",
    chained((chain) => chain.uploadImage()),
  ),
  item("Image by address", icons.Globe, "An image that is on the web", "url web", (at) => {
    at.editor.commands.deleteRange(at.range);
    askingForImage.set(true);
  }),
  item(
    "Button",
    icons.MousePointerClick,
    "A link that stands out",
    "cta",
    block({ type: "button", content: [{ type: "text", text: "Button" }] }),
  ),
  item("2 columns", icons.Columns2, "They stack on a phone", "two layout", columns("twoColumns", 2)),
  item("3 columns", icons.Columns3, "They stack on a phone", "three layout", columns("threeColumns", 3)),
  item(
    "Variable",
    icons.Braces,
    "A value that is filled in at each send",
    "prop merge",
    chained((chain) => chain.insertContent("{{")),
  ),
  item("Show if", icons.Eye, "Only for some readers", "condition show-if", rule("showIf")),
  item("Repeat", icons.Repeat, "Once for each item of a list", "loop each", rule("repeat")),
  item(
    "Bulleted list",
    icons.List,
    "Points in any order",
    "ul",
    chained((chain) => chain.toggleList("bulletList", "listItem")),
  ),
  item(
    "Numbered list",
    icons.ListOrdered,
    "Steps in order",
    "ol",
    chained((chain) => chain.toggleList("orderedList", "listItem")),
  ),
  item(
    "Quote",
    icons.TextQuote,
    "A quotation",
    "blockquote",
    chained((chain) => chain.wrapIn("blockquote")),
  ),
  item(
    "Code",
    icons.SquareCode,
    "Monospaced text",
    "pre",
    chained((chain) => chain.setNode("codeBlock")),
  ),
  item("Divider", icons.Minus, "A line between sections", "hr rule", block({ type: "horizontalRule" })),
];

export function commandsFor(query: string, { state }: Editor): Command[] {
  const wanted = query.toLowerCase();
  const starts = (text: string): boolean => text.toLowerCase().startsWith(wanted);
  // Columns inside a column would always stack.
  const nested = getColumnsDepth(state.doc, state.selection.from) > 0;
  const all = [
    ...COMMANDS.filter(({ title }) => !nested || !title.endsWith("columns")),
    ...hostCommands.get(),
  ];
  const near = all.filter(({ title, searchTerms = [] }) =>
    [...title.split(" "), ...searchTerms].some(starts),
  );
  return [...new Set([...all.filter(({ title }) => starts(title)), ...near])];
}
