import { useReactFlow } from "@xyflow/react";
import { Maximize, Minus, Plus } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton } from "../ui/icon-button.js";

export function ZoomControls(): ReactElement {
  const { zoomIn, zoomOut, fitView } = useReactFlow();
  const fit = { maxZoom: 1, padding: { top: "24px", x: "24px", bottom: "80px" } } as const;
  return (
    <div className="zoom floating" role="toolbar" aria-label="Zoom" aria-orientation="vertical">
      <IconButton icon={Plus} label="Zoom in" onClick={() => zoomIn()} />
      <IconButton icon={Minus} label="Zoom out" onClick={() => zoomOut()} />
      <IconButton icon={Maximize} label="Show the whole flow" onClick={() => fitView(fit)} />
    </div>
  );
}
