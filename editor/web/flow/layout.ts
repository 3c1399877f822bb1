import { branchesOf } from "../../../scaffolds/runtime/config/branches.js";
import type { Branch } from "../../../scaffolds/runtime/steps/descriptor.js";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { branchIds, lineOf, type Slot, stepById } from "./tree.js";

const CARD_WIDTH = 256;
const SIZES = { card: [CARD_WIDTH, 64], join: [8, 8], end: [64, 26] } as const;
const COLUMN_GAP = 24;
const EMPTY_BRANCH_WIDTH = 96;
const GAP = 44;
/** From a step down to the line where its branches part, and from there to their first steps. */
const FORK = 18;
const BRANCH_HEAD = 70;

export interface Point {
  x: number;
  y: number;
}

export interface PlacedNode extends Point {
  /** A step that two branches share is drawn in each, so its id is not enough. */
  key: string;
  kind: "trigger" | "step" | "join" | "end";
  /** For a join, the step whose branches meet in it. */
  stepId?: string | undefined;
  width: number;
  height: number;
}

export interface PlacedEdge {
  key: string;
  from: string;
  to: string;
  /** The corners of its line. */
  points: Point[];
  slot: Slot;
  plus: Point;
  /** For the first edge of a branch, that branch. */
  opens: Branch | undefined;
}

export interface Layout {
  /** `x` is a node's centre, and `y` its top. The main line is at 0. */
  nodes: PlacedNode[];
  edges: PlacedEdge[];
  width: number;
  height: number;
}

const bottomOf = ({ x, y, height }: PlacedNode): Point => ({ x, y: y + height });
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function layOut(steps: DraftStep[]): Layout {
  const nodes: PlacedNode[] = [];
  const edges: PlacedEdge[] = [];
  const stepsIn = (ids: string[]): DraftStep[] => ids.flatMap((id) => stepById(steps, id) ?? []);
  const lineWidth = (ids: string[]): number => Math.max(EMPTY_BRANCH_WIDTH, ...stepsIn(ids).map(stepWidth));
  const stepWidth = (step: DraftStep): number =>
    Math.max(CARD_WIDTH, sum(branchIds(step).map((ids) => lineWidth(ids) + COLUMN_GAP)) - COLUMN_GAP);

  function add(key: string, kind: PlacedNode["kind"], at: Point, stepId?: string): PlacedNode {
    const [width, height] = SIZES[kind === "join" || kind === "end" ? kind : "card"];
    const node = { key, kind, stepId, ...at, width, height };
    nodes.push(node);
    return node;
  }

  /** `x` is the column of the line that the edge belongs to. */
  function connect(from: PlacedNode, to: PlacedNode, slot: Slot, x: number): void {
    const start = bottomOf(from);
    const owner = slot.index === 0 ? stepById(steps, slot.owner) : undefined;
    const opens = owner && branchesOf(owner)[slot.branch];
    const top = opens ? start.y + FORK : start.y;
    const end = { x: to.x, y: to.kind === "join" ? to.y + to.height / 2 : to.y };
    const corners = [start, { x: start.x, y: top }, { x, y: top }, { x, y: end.y }, end];
    const points = corners.filter(
      (point, at) => point.x !== corners[at - 1]?.x || point.y !== corners[at - 1]?.y,
    );
    const plus = { x, y: (opens ? top + BRANCH_HEAD - GAP + 4 : top) + GAP / 2 };
    edges.push({
      key: `${from.key}>${to.key}>${slot.branch}`,
      from: from.key,
      to: to.key,
      points,
      slot,
      plus,
      opens,
    });
  }

  /** Places a line's steps below `above`. Gives its last node, and the height at which the next would stand. */
  function placeLine(
    line: Omit<Slot, "index">,
    above: PlacedNode,
    start: Point,
  ): { last: PlacedNode; y: number } {
    let last = above;
    let { y } = start;
    for (const [index, step] of stepsIn(lineOf(steps, line)).entries()) {
      const key = `${line.owner === undefined ? "" : `${above.key}/${line.branch}`}/${encodeURIComponent(step.id)}`;
      const node = add(key, "step", { x: start.x, y }, step.id);
      connect(last, node, { ...line, index }, start.x);
      last = branchIds(step).length > 0 ? placeBranches(step, node) : node;
      y = bottomOf(last).y + GAP;
    }
    return { last, y };
  }

  function placeBranches(step: DraftStep, node: PlacedNode): PlacedNode {
    const widths = branchIds(step).map(lineWidth);
    const left = node.x - (sum(widths) + COLUMN_GAP * (widths.length - 1)) / 2;
    const branches = branchIds(step).map((ids, branch) => {
      const x = left + sum(widths.slice(0, branch)) + COLUMN_GAP * branch + (widths[branch] ?? 0) / 2;
      const line = { owner: step.id, branch };
      const placed = placeLine(line, node, { x, y: bottomOf(node).y + FORK + BRANCH_HEAD + 4 });
      return { ...placed, x, slot: { ...line, index: ids.length } };
    });
    const join = add(
      `${node.key}#join`,
      "join",
      { x: node.x, y: Math.max(...branches.map(({ y }) => y)) },
      step.id,
    );
    for (const { last, slot, x } of branches) connect(last, join, slot, x);
    return join;
  }

  const main = lineOf(steps, { branch: 0 });
  const trigger = add("trigger", "trigger", { x: 0, y: 0 });
  const { last, y } = placeLine({ branch: 0 }, trigger, { x: 0, y: trigger.height + GAP });
  const end = add("end", "end", { x: 0, y });
  connect(last, end, { branch: 0, index: main.length }, 0);
  return { nodes, edges, width: Math.max(CARD_WIDTH, lineWidth(main)), height: bottomOf(end).y };
}

/** An SVG path through these points, with round corners. */
export function pathThrough(points: Point[], radius = 10): string {
  const toward = (from: Point, to: Point): string => {
    const length = Math.hypot(to.x - from.x, to.y - from.y);
    const share = Math.min(radius, length / 2) / length;
    return `${from.x + (to.x - from.x) * share} ${from.y + (to.y - from.y) * share}`;
  };
  const parts = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    const here = `${point.x} ${point.y}`;
    if (!before) return `M${here}`;
    return after ? `L${toward(point, before)}Q${here} ${toward(point, after)}` : `L${here}`;
  });
  return parts.join("");
}
