import type { SimulationReply } from "../../api.js";
import type { Layout } from "./layout.js";

/** The keys of the nodes and edges that a simulated run went through. */
export function litPath({ nodes, edges }: Layout, { timeline, outcome: end }: SimulationReply): Set<string> {
  const outcomes = new Map(timeline.map(({ stepId, outcome }) => [stepId, outcome]));
  const lit = new Set<string>();
  let node = nodes[0];
  while (node) {
    const { key, stepId = "" } = node;
    lit.add(key);
    if (end !== "completed" && stepId === timeline.at(-1)?.stepId) break;
    // Where the step has branches, its outcome names the one that was taken.
    const edge = edges.find(
      ({ from, opens }) => from === key && (!opens || opens.label === outcomes.get(stepId)),
    );
    node = nodes.find((other) => other.key === edge?.to);
    if (!edge || (node?.kind === "step" && !outcomes.has(node.stepId ?? ""))) break;
    lit.add(edge.key);
  }
  return lit;
}
