import type { ReactElement } from "react";
import { findingsAt } from "../state/problems.js";
import type { DraftStep } from "../state/types.js";
import type { Flow } from "../state/use-flow.js";
import { ConditionForm } from "./condition-form.js";
import { DelayForm } from "./delay-form.js";
import { SendForm } from "./send-form.js";
import { SplitForm } from "./split-form.js";
import { WaitForm } from "./wait-form.js";

export function StepFields({ flow, step }: { flow: Flow; step: DraftStep }): ReactElement {
  const own = flow.findings.filter(({ stepId }) => stepId === step.id);
  const form = {
    at: (field: string) => findingsAt(own, field),
    set: (fields: Partial<DraftStep>) => flow.setStep(step, fields),
  };
  switch (step.type) {
    case "send":
      return <SendForm step={step} {...form} />;
    case "delay":
      return <DelayForm step={step} {...form} />;
    case "condition":
      return <ConditionForm step={step} {...form} />;
    case "wait":
      return <WaitForm step={step} {...form} />;
    case "split":
      return <SplitForm step={step} {...form} />;
  }
}
