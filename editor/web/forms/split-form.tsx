import { Plus, X } from "lucide-react";
import type { ReactElement } from "react";
import { armLabel } from "../flow/words.js";
import { Button } from "../ui/button.js";
import { IconButton } from "../ui/icon-button.js";
import { type Format, ParsedField } from "./parsed-field.js";
import type { StepFormProps } from "./step-form.js";

const MAX_BRANCHES = 26;
const WEIGHT: Format<number> = {
  parse: (text) => (Number.isFinite(Number(text)) ? Number(text) : 0),
  show: String,
};

export function SplitForm({ step, at, set }: StepFormProps<"split">): ReactElement {
  const { branches } = step;
  return (
    <>
      <p className="muted">People are shared out by weight. The same person always gets the same branch.</p>
      {branches.map((branch, arm) => {
        const letter = String.fromCharCode(65 + arm);
        return (
          <div key={letter} className="removable">
            <ParsedField
              label={`Weight of ${letter}`}
              value={branch.weight}
              format={WEIGHT}
              help={`${armLabel(step, arm).split(" ").at(-1)} of people`}
              findings={at("branches").filter(
                ({ field }) => field === "branches" || field.includes(`[${arm}]`),
              )}
              onChange={(weight) => set({ branches: branches.with(arm, { ...branch, weight }) })}
            />
            <IconButton
              icon={X}
              label={`Delete branch ${letter} and its steps`}
              disabled={branches.length === 1}
              onClick={() => set({ branches: branches.toSpliced(arm, 1) })}
            />
          </div>
        );
      })}
      <div className="row">
        <Button
          icon={Plus}
          disabled={branches.length >= MAX_BRANCHES}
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
