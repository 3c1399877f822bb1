import type { EmailNode, NodeRendererComponent } from "@react-email/editor/core";
import type { useEditorImage } from "@react-email/editor/plugins";
import type { DOMOutputSpec, Node } from "@tiptap/pm/model";
import * as mail from "react-email";
import { variablesIn } from "../../../compose/markup.js";
import { Filled } from "../render/data.js";
import { insertBlock } from "./insert-block.js";
import { finishUploads, handleImageFiles, isPending } from "./uploads.js";

/** The full available width. An image's width can also be `auto` or a number of pixels. */
export const FILL = "100%";

const MARGINS: Record<string, string> = { left: "0", center: "0 auto", right: "0 0 0 auto" };

const pixels = (size: unknown): number | undefined =>
  /^[1-9]\d*$/.test(String(size)) ? Number(size) : undefined;

const renderImage: NodeRendererComponent = ({ node, style }) => {
  const { src, alt, width, height, alignment, href, availableWidth } = node.attrs ?? {};
  const wide = width === FILL ? availableWidth : pixels(width);
  const high = pixels(height);
  const picture = (
    <Filled>
      <mail.Img
        src={src}
        alt={alt}
        width={wide && Math.min(wide, availableWidth)}
        height={high}
        style={{
          ...style,
          margin: MARGINS[alignment],
          width: width === FILL ? FILL : undefined,
          objectFit: high ? "cover" : undefined,
        }}
      />
    </Filled>
  );
  return (
    <mail.Row>
      <mail.Column align={alignment} style={{ paddingBottom: "16px" }}>
        {href ? (
          <Filled>
            <mail.Link href={href}>{picture}</mail.Link>
          </Filled>
        ) : (
          picture
        )}
      </mail.Column>
    </mail.Row>
  );
};

function showImage(node: Node): DOMOutputSpec {
  const { src, alt, width, height, alignment } = node.attrs;
  const box = { "data-image": JSON.stringify(node.attrs), "aria-busy": isPending(node) || null, alignment };
  const size = { width: width === FILL ? FILL : pixels(width), height: pixels(height) };
  return variablesIn(src).length > 0
    ? ["div", box, ["span", { class: "image-stand-in" }, src]]
    : ["div", box, ["img", { src, alt, class: "node-image", ...size }]];
}

function copiedImage(element: HTMLElement): Record<string, unknown> | false {
  try {
    return JSON.parse(element.dataset.image ?? "");
  } catch {
    return false;
  }
}

/** Extends the editor's image node so that it can be aligned and fits in a column. */
export function imageOf(uploading: ReturnType<typeof useEditorImage>): EmailNode {
  return uploading.extend({
    renderToReactEmail: renderImage,
    parseHTML: () => [{ tag: "div[data-image]", getAttrs: copiedImage }, { tag: "img[src]" }],
    renderHTML: ({ node }) => showImage(node),
    addCommands() {
      return {
        ...this.parent?.(),
        setImage:
          ({ src }) =>
          ({ tr, dispatch }) => {
            if (dispatch) insertBlock(tr, this.type.create({ src, width: FILL }));
            return true;
          },
      };
    },
    addProseMirrorPlugins() {
      return (this.parent?.() ?? []).flatMap((handler) => [handleImageFiles(handler), finishUploads()]);
    },
  });
}
