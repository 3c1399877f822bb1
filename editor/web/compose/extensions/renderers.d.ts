// `extend` on one of the editor's nodes or marks accepts a new renderer, but the editor's types don't say so.
import type { MarkRendererComponent, NodeRendererComponent } from "@react-email/editor/core";

declare module "@tiptap/core" {
  interface NodeConfig<Options, Storage> {
    renderToReactEmail?: NodeRendererComponent;
  }
  interface MarkConfig<Options, Storage> {
    renderToReactEmail?: MarkRendererComponent;
  }
}
