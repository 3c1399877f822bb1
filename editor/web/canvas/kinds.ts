import { Clock, GitBranch, Hourglass, type LucideIcon, Mail, Split } from "lucide-react";
import type { StepType } from "../state/types.js";

export const STEP_TYPES: StepType[] = ["send", "delay", "condition", "wait", "split"];

export const KINDS: Record<StepType, { label: string; about: string; icon: LucideIcon }> = {
  send: { label: "Send", about: "A mail", icon: Mail },
  delay: { label: "Delay", about: "Let time pass", icon: Clock },
  condition: { label: "Condition", about: "Branch on their data", icon: GitBranch },
  wait: { label: "Wait", about: "Until an event comes", icon: Hourglass },
  split: { label: "Split", about: "An A/B test", icon: Split },
};
