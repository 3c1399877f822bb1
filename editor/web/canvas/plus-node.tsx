import type { NodeProps } from "@xyflow/react";
import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { lineOf, stepById } from "../flow/tree.js";
import { armLabel } from "../flow/words.js";
import { openMenu } from "../ui/menu.js";
import type { PlusFlowNode } from "./elements.js";
import { KINDS, STEP_TYPES } from "./kinds.js";
import { lightOf, useScene } from "./scene.js";

export function PlusNode({ data: { edge } }: NodeProps<PlusFlowNode>): ReactElement {
  const scene = useScene();
  const { flow, target } = scene;
  const { slot, key } = edge;
  const { steps } = flow.automation;
  const owner = stepById(steps, slot.owner);
  const arm = edge.opensArm && owner && armLabel(owner, slot.arm);
  const where = arm
    ? `under ${arm} of ${owner.id}`
    : `after ${lineOf(steps, slot)[slot.index - 1] ?? "the trigger"}`;
  const items = STEP_TYPES.map((type) => ({ ...KINDS[type], run: () => flow.add(type, slot) }));
  return (
    <>
      {arm && (
        <span className="arm-label" data-light={lightOf(scene, key)}>
          {arm}
        </span>
      )}
      <button
        type="button"
        className="plus nopan"
        data-target={target === key || undefined}
        aria-label={`Add a step ${where}`}
        aria-haspopup="menu"
        onClick={(event) => openMenu(event.currentTarget, items)}
      >
        <Plus />
      </button>
    </>
  );
}
