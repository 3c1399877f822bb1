import { GlobalContent } from "@react-email/editor/extensions";
import { EmailTheming, type PanelGroup } from "@react-email/editor/plugins";
import { type AnyExtension, type Editor, Node } from "@tiptap/core";
import { Plugin } from "@tiptap/pm/state";
import { BaseTemplate } from "../render/compose-mail.js";

const wanted = new WeakMap<Editor, PanelGroup[]>();

export function applyTheme(editor: Editor, panels: PanelGroup[]): void {
  wanted.set(editor, panels);
  editor.view.dispatch(editor.state.tr.setMeta("addToHistory", false));
}

/** `EmailTheming` reads its styles from a hidden first node. This restores it after a select-all or an undo. */
const Styles = GlobalContent.extend({
  group: "",
  parseHTML: () => [{ tag: "div[data-type=styles]", ignore: true }],
  renderHTML: () => ["div", { "data-type": "styles", hidden: "" }],
  addProseMirrorPlugins() {
    const { editor, type } = this;
    const keeper = new Plugin({
      appendTransaction(_transactions, _before, { doc, tr }) {
        const styles = wanted.get(editor);
        const first = doc.firstChild?.type === type ? doc.firstChild : undefined;
        if (!styles || first?.attrs.data.styles === styles) return null;
        return tr.replaceWith(0, first ? 1 : 0, type.create({ data: { styles } }));
      },
    });
    return [keeper];
  },
});

export const THEMING: AnyExtension[] = [
  Node.create({ name: "doc", topNode: true, content: "globalContent? block+" }),
  Styles,
  EmailTheming.configure({
    theme: "minimal",
    serializerPlugin: { ...EmailTheming.options.serializerPlugin, BaseTemplate },
  }),
];
