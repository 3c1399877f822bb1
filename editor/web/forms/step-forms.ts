import type { StepType } from "../../../scaffolds/runtime/steps/index.js";
import { conditionForm } from "./condition-form.js";
import { delayForm } from "./delay-form.js";
import { sendForm } from "./send-form.js";
import { splitForm } from "./split-form.js";
import type { StepForm } from "./step-form.js";
import { waitForm } from "./wait-form.js";

const STEP_FORMS: { [Type in StepType]: StepForm<Type> } = {
  send: sendForm,
  delay: delayForm,
  condition: conditionForm,
  wait: waitForm,
  split: splitForm,
};

export const formOf = <Type extends StepType>(type: Type): StepForm<Type> => STEP_FORMS[type];
