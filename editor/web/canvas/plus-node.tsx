import type { NodeProps } from "@xyflow/react";
import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { descriptorOf, STEP_TYPES } from "../../../scaffolds/runtime/steps/index.js";
import { lineOf } from "../flow/tree.js";
import { formOf } from "../forms/step-forms.js";
import { openMenu } from "../ui/menu.js";
import type { PlusFlowNode } from "./elements.js";
import { lightOf, useScene } from "./scene.js";

export function PlusNode({ data: { edge } }: NodeProps<PlusFlowNode>): ReactElement {
  const scene = useScene();
  const { flow, target } = scene;
  const { slot, key, opens } = edge;
  const { steps } = flow.automation;
  const where = opens
    ? `under ${opens.title} of ${slot.owner}`
    : `after ${lineOf(steps, slot)[slot.index - 1] ?? "the trigger"}`;
  const items = STEP_TYPES.map((type) => {
    const { label, summary } = descriptorOf(type);
    return { label, about: summary, icon: formOf(type).icon, run: () => flow.add(type, slot) };
  });
  return (
    <>
      {opens && (
        <span className="branch-label" data-light={lightOf(scene, key)}>
          {opens.title}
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
