import { type CoordinateExtent, useReactFlow, type Viewport } from "@xyflow/react";
import { useEffect, useEffectEvent } from "react";
import type { Layout, PlacedNode } from "../flow/layout.js";
import type { Size } from "../ui/use-size.js";

const MARGIN = 28;
/** The palette lies over the bottom of the canvas. */
const BOTTOM_MARGIN = 130;
const SMALLEST_READABLE = 0.7;

type Area = Pick<PlacedNode, "x" | "y" | "width" | "height">;

/** The zoom that fits the flow's width, but not so small that the text can't be read. */
export function startingView({ width }: Size, layout: Layout): Viewport {
  const zoom = Math.min(1, Math.max(SMALLEST_READABLE, (width - 2 * MARGIN) / layout.width));
  return { x: Math.round(width / 2), y: MARGIN, zoom };
}

/** How far the canvas can be scrolled: never so far that the flow is out of sight. */
export function extentOf(size: Size, { width, height }: Layout): CoordinateExtent {
  const side = Math.max(width / 2 + size.width / 2, size.width / SMALLEST_READABLE / 2);
  return [
    [-side, -MARGIN / SMALLEST_READABLE],
    [side, Math.max(height + size.height / 2, size.height / SMALLEST_READABLE)],
  ];
}

/** The nearest view that shows all of this area. */
function showing(area: Area, { x, y, zoom }: Viewport, size: Size): Viewport {
  const shift = (start: number, length: number, room: number): number =>
    start < MARGIN ? MARGIN - start : Math.min(0, room - start - length);
  return {
    x: x + shift(x + (area.x - area.width / 2) * zoom, area.width * zoom, size.width - MARGIN),
    y: y + shift(y + area.y * zoom, area.height * zoom, size.height - BOTTOM_MARGIN),
    zoom,
  };
}

/** Keeps the flow centred and the selected node in sight. Gives a function that brings any area into sight. */
export function useCamera(
  size: Size,
  layout: Layout,
  selected: PlacedNode | undefined,
): (area: Area) => void {
  const { getViewport, setViewport } = useReactFlow();
  const reveal = (area: Area): void => void setViewport(showing(area, getViewport(), size));

  const centre = useEffectEvent(() => {
    const { y, zoom } = getViewport();
    const start = startingView(size, layout);
    const view = { ...start, y: MARGIN + ((y - MARGIN) * start.zoom) / zoom };
    void setViewport(selected ? showing(selected, view, size) : view);
  });
  useEffect(() => centre(), [size.width, layout.width]);

  const follow = useEffectEvent(() => selected && reveal(selected));
  useEffect(() => follow(), [selected?.key, selected?.y]);
  return reveal;
}
