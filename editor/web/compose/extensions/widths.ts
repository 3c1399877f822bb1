// How wide each place in a mail is. Outlook shows an image at its `width` attribute, and ignores `max-width`.
import type { ContentNode } from "../../../compose/document.js";

/** Inside the layout's card, in pixels. */
export const BODY_WIDTH = 518;
export const GAP_PERCENT = 4;

export const columnPercent = (count: number): number => Math.floor((100 - GAP_PERCENT * (count - 1)) / count);

export function roomInside(type: string, children: number, room: number): number {
  if (type === "twoColumns" || type === "threeColumns")
    return Math.floor((room * columnPercent(children)) / 100);
  return ["listItem", "blockquote"].includes(type) ? room - 26 : room;
}

/** Tells each image the width of its place. */
export function withRoom(content: ContentNode[], room = BODY_WIDTH): ContentNode[] {
  return content.map((node) => {
    if (node.type === "image") return { ...node, attrs: { ...node.attrs, room } };
    if (!node.content) return node;
    return { ...node, content: withRoom(node.content, roomInside(node.type, node.content.length, room)) };
  });
}
