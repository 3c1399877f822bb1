// The width that is available at each position. Outlook shows an image at its `width` attribute, and ignores `max-width`.
import type { ContentNode } from "../../../compose/document.js";

/** The width inside the layout's card, in pixels. */
export const BODY_WIDTH = 518;
export const GAP_PERCENT = 4;

export const columnPercent = (count: number): number => Math.floor((100 - GAP_PERCENT * (count - 1)) / count);

export function widthInside(type: string, children: number, availableWidth: number): number {
  if (type === "twoColumns" || type === "threeColumns")
    return Math.floor((availableWidth * columnPercent(children)) / 100);
  return ["listItem", "blockquote"].includes(type) ? availableWidth - 26 : availableWidth;
}

/** Gives each image the width that is available to it. */
export function withAvailableWidths(content: ContentNode[], availableWidth = BODY_WIDTH): ContentNode[] {
  return content.map((node) => {
    if (node.type === "image") return { ...node, attrs: { ...node.attrs, availableWidth } };
    if (!node.content) return node;
    return {
      ...node,
      content: withAvailableWidths(node.content, widthInside(node.type, node.content.length, availableWidth)),
    };
  });
}
