import { Plus, Split, X } from "lucide-react";
import type { ReactElement } from "react";
import { MAX_SPLIT_BRANCHES, splitPercent } from "../../../scaffolds/runtime/steps/split.js";
import { Button } from "../ui/button.js";
import { IconButton } from "../ui/icon-button.js";
import { type Format, ParsedField } from "./parsed-field.js";
import type { StepForm, StepFormProps } from "./step-form.js";

const WEIGHT: Format<number> = {
  parse: (text) => (Number.isFinite(Number(text)) ? Number(text) : 0),
  show: String,
};

function SplitFields({ step, at, set }: StepFormProps<"split">): ReactElement {
  const { branches } = step;
  return (
    <>
      <p className="muted">
        People are divided between the branches by weight. The same person always gets the same branch.
      </p>
      {branches.map((branch, index) => {
        const letter = String.fromCharCode(65 + index);
        return (
          <div key={letter} className="removable">
            <ParsedField
              label={`Weight of ${letter}`}
              value={branch.weight}
              format={WEIGHT}
              help={`${splitPercent(step, branch.weight)}% of people`}
              findings={at("branches").filter(
                ({ field }) => field === "branches" || field.includes(`[${index}]`),
              )}
              onChange={(weight) => set({ branches: branches.with(index, { ...branch, weight }) })}
            />
            <IconButton
              icon={X}
              label={`Delete branch ${letter} and its steps`}
              disabled={branches.length === 1}
              onClick={() => set({ branches: branches.toSpliced(index, 1) })}
            />
          </div>
        );
      })}
      <div className="row">
        <Button
          icon={Plus}
          disabled={branches.length >= MAX_SPLIT_BRANCHES}
          onClick={() =>
            set({ branches: [...branches, { weight: branches.at(-1)?.weight ?? 50, steps: [] }] })
          }
        >
          Add a branch
        </Button>
      </div>
    </>
  );
}

export const splitForm: StepForm<"split"> = { icon: Split, color: "pink", Fields: SplitFields };
