import { AlignmentAttribute, StarterKit } from "@react-email/editor/extensions";
import type { AnyExtension } from "@tiptap/core";
import { Gapcursor, Placeholder, Selection } from "@tiptap/extensions";
import { Ghost } from "../ai/ghost.js";
import { Suggest } from "../menus/suggest.js";
import { BlockKeys } from "./blocks.js";
import { Button } from "./button.js";
import { COLUMNS } from "./columns.js";
import { Repeat, ShowIf } from "./logic.js";
import { Paste } from "./paste.js";
import { CodeBlock, Divider, Heading, Highlight, Link, Paragraph } from "./text.js";
import { THEMING } from "./theming.js";
import { UNKNOWN } from "./unknown.js";
import { Variable } from "./variable.js";

/** Those up to AlignmentAttribute are replaced below. The rest would keep the styles and tables of pasted HTML. */
const LEFT_OUT =
  `Paragraph Heading CodeBlockPrism Divider Link Button TwoColumns ThreeColumns ColumnsColumn GlobalContent
AlignmentAttribute FourColumns Container Section Body Div Table TableRow TableCell TableHeader PreviewText PreservedStyle
StyleAttribute ClassAttribute Uppercase MaxNesting FocusScopes`.split(/\s+/);

const Kit = StarterKit.configure({
  ...Object.fromEntries(LEFT_OUT.map((name) => [name, false])),
  TiptapStarterKit: { document: false, dropcursor: { color: "#7c78f0", width: 2 } },
  TrailingNode: { node: "paragraph", appendTo: ["doc", "columnsColumn", "showIf", "repeat"] },
});

const Hint = Placeholder.configure({
  includeChildren: true,
  placeholder: ({ node }) => (node.type.name === "heading" ? "Heading" : "Write, or type / for a block"),
});

/** A host's extension replaces the built-in one with the same name. */
export function extensionsWith(image: AnyExtension, hosts: AnyExtension[]): AnyExtension[] {
  const replaced = ({ name }: AnyExtension): boolean => hosts.some((other) => other.name === name);
  const kit = Kit.extend({
    addExtensions() {
      return (this.parent?.() ?? []).filter((extension) => !replaced(extension));
    },
  });
  const own = [
    ...[Paragraph, Heading, CodeBlock, Divider, Link, Highlight, Button, image, ...COLUMNS],
    ...[Variable, ShowIf, Repeat, ...UNKNOWN, ...THEMING],
    ...[Paste, Suggest, Ghost, BlockKeys, Gapcursor, Selection, Hint],
    AlignmentAttribute.extend({ addKeyboardShortcuts: () => ({}) }).configure({
      types: ["paragraph", "heading"],
      alignments: ["center", "right"],
    }),
  ];
  return [kit, ...own.filter((extension) => !replaced(extension)), ...hosts];
}
