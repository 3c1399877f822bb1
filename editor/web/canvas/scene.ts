import { createContext, useContext } from "react";
import type { RunCounts } from "../../api.js";
import type { Span } from "../flow/timing.js";
import type { Flow } from "../state/use-flow.js";

/** The state that the canvas's nodes and edges are drawn from. */
export interface Scene {
  flow: Flow;
  times: Map<string, Span>;
  counts: RunCounts | undefined;
  /** During a simulation, the keys of the nodes and edges to highlight. */
  lit: Set<string> | undefined;
  /** While a step is dragged, the key of the edge that it would be dropped on. */
  target: string | undefined;
}

export const SceneContext = createContext<Scene | undefined>(undefined);

export function useScene(): Scene {
  const scene = useContext(SceneContext);
  if (!scene) throw new Error("useScene is used outside <Canvas>.");
  return scene;
}

export const lightOf = ({ lit }: Scene, key: string): string | undefined =>
  lit && (lit.has(key) ? "lit" : "unlit");
