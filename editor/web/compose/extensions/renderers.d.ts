// `extend` on one of the editor's nodes or marks takes a new renderer, which its types leave out.
import type { MarkRendererComponent, NodeRendererComponent } from "@react-email/editor/core";

declare module "@tiptap/core" {
  interface NodeConfig<Options, Storage> {
    renderToReactEmail?: NodeRendererComponent;
  }
  interface MarkConfig<Options, Storage> {
    renderToReactEmail?: MarkRendererComponent;
  }
}
