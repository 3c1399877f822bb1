// The editor runs this folder in the browser, so nothing here may import from Node.
import type * as z from "zod/v4";
import type { Data } from "../mail/data.js";
import type { SendStep } from "./send.js";

export interface Branch {
  /** Stored in a run's history as the step's outcome: `then`, `else`, or a split's `A`, `B`, … */
  label: string;
  /** For people, such as "Yes" or "Timed out". */
  title: string;
  /** Where the step lists the branch's steps, such as `thenSteps` or `branches[0].steps`. Ends in "steps". */
  path: string;
  steps: string[];
}

/** An event in a run's inbox that no step has taken yet. */
export interface InboxEvent {
  event: string;
  at: number;
  data: Data;
  position: number;
}

/** What a step can know about its run. Times are in milliseconds since the epoch. */
export interface StepContext {
  now: number;
  data: Data;
  /** When this step's timer ends. Undefined until the step has started one. */
  timer: number | undefined;
  inbox(): InboxEvent[];
  /** A number from 0 up to 1 that looks random, but is always the same for this recipient and step. */
  draw(): number;
}

/** What a step asks the engine to do. `why` goes into the run's history. */
export type StepAction =
  | { do: "continue" }
  /** `take` removes that event from the inbox, and merges its data into the run's. */
  | { do: "branch"; index: number; why: string; take?: InboxEvent }
  /** The step runs again at once, with `timer` set. */
  | { do: "start-timer"; until: number; why: string }
  /** The step runs again at `until`, or when `event` arrives. It may also be woken early. */
  | { do: "sleep"; until: number; event?: string }
  | { do: "send"; step: SendStep }
  | { do: "fail"; why: string };

/** The wizard's kinds of question. Each asks again until the answer is valid. */
export interface StepPrompts {
  template(): Promise<string>;
  optionalText(prompt: string): Promise<string | undefined>;
  /** An event's name, or a path into the data. */
  name(prompt: string): Promise<string>;
  duration(prompt: string, fallback: string): Promise<string>;
  optionalOffset(prompt: string): Promise<string | undefined>;
  pick<Choice extends string>(
    prompt: string,
    choices: readonly Choice[],
    labels: Record<string, string>,
  ): Promise<Choice>;
  /** For any other answer: asks until `build` makes a valid step from it. */
  step<Draft>(prompt: string, build: (typed: string) => Draft, fallback?: string): Promise<Draft>;
}

/**
 * All that the schema, the engine, the CLI and the editor know about one type of step.
 * A `Draft` is a step as the file has it, without defaults. In the editor its fields may still be empty.
 */
export interface StepDescriptor<Schema extends z.ZodType, Draft = z.input<Schema>> {
  /** Each field's `describe` text is its help in a code editor. */
  schema: Schema;
  label: string;
  /** A few words for menus. */
  summary: string;
  /** The step that the editor adds. `template` is one that the automation doesn't send yet. */
  create(id: string, template: string): Draft;
  /** The step in one line. */
  describe(step: Draft): string;
  branches(step: Draft): Branch[];
  /** Must be pure: the engine may call it twice, and `simulate` calls it on a virtual clock. */
  run(step: Draft, context: StepContext): StepAction;
  /** Its entries in the wizard's menu, by name. The wizard makes the id unique, and then asks for the branches. */
  wizard: Record<string, { summary?: string; ask(prompts: StepPrompts): Promise<Draft> }>;

  /** Finds a mistake that the schema can't express. */
  check?(step: Draft): { field: string; message: string; hint: string } | undefined;
  /** For `check`: why no run can take this branch, if none can. */
  whyUnreachable?(step: Draft, branch: number, exitOn: string[]): string | undefined;
  /** For a step that starts a timer: how many milliseconds a run spends in it, if it leaves by this branch. */
  waitTime?(step: Draft, branch: number): [shortest: number, longest: number];
  /** For a step that reads the inbox: the engine keeps only the events that a step names here. */
  awaitedEvent?(step: Draft): string;
  /** For a step that reads the data: a sample value for each path, to start the editor's simulation with. */
  sampleData?(step: Draft, now: number): [path: string, value: unknown][];
}

/** The branches of a step that has `thenSteps` and `elseSteps`. */
export function thenElseBranches(
  step: { thenSteps?: string[] | undefined; elseSteps?: string[] | undefined },
  thenTitle: string,
  elseTitle: string,
): Branch[] {
  return [
    { label: "then", title: thenTitle, path: "thenSteps", steps: step.thenSteps ?? [] },
    { label: "else", title: elseTitle, path: "elseSteps", steps: step.elseSteps ?? [] },
  ];
}
