import type { EdgeProps } from "@xyflow/react";
import type { ReactElement } from "react";
import { pathThrough } from "../flow/layout.js";
import type { FlowEdge } from "./elements.js";
import { lightOf, useScene } from "./scene.js";

export function Line({ id, data }: EdgeProps<FlowEdge>): ReactElement {
  return (
    <path className="line" data-light={lightOf(useScene(), id)} d={pathThrough(data?.edge.points ?? [])} />
  );
}
