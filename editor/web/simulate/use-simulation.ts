import { useState } from "react";
import type { Data } from "../../../scaffolds/runtime/mail/data.js";
import type { SimulationReply } from "../../api.js";
import { sampleData } from "../flow/values.js";
import type { Flow } from "../state/use-flow.js";
import { type Requested, useRequest } from "../state/use-request.js";
import { useWorkspace } from "../state/workspace.js";

export interface SimulatedEvent {
  key: number;
  /** Empty for a change to the data alone. */
  event: string;
  after: string;
  data?: Data | undefined;
}

export interface Person {
  to: string;
  /** Local, as a `datetime-local` input has it. */
  start: string;
  data: Data;
  events: SimulatedEvent[];
}

export interface Simulator extends Requested<SimulationReply> {
  person: Person;
  /** The flow has problems, so it can't run. */
  blocked: boolean;
  set(fields: Partial<Person>): void;
}

const localTime = (time: Date): string =>
  new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

export function useSimulation({ automation, selection, findings }: Flow): Simulator {
  const { renders, file } = useWorkspace();
  const [opened] = useState(() => new Date());
  const [edits, setEdits] = useState<Partial<Person>>({});
  const samples = automation.steps.map(
    (step) => (step.type === "send" && renders.get(step.template)?.mail?.previewProps) || {},
  );
  const data = sampleData(automation, samples, opened.getTime());
  const person = { to: "ada@example.com", start: localTime(opened), data, events: [], ...edits };

  const blocked = findings.some(({ severity }) => severity === "error");
  const active = selection === "simulate" && !blocked;
  const body = {
    automation,
    frequencyCap: file.draft?.config.frequencyCap,
    data: person.data,
    to: person.to || undefined,
    at: Date.parse(person.start) || undefined,
    events: person.events.map(({ event, after, data }) => ({ after, data, event: event || undefined })),
  };
  const reply = useRequest<SimulationReply>(active ? "simulate" : undefined, {
    body: active && body,
    topics: ["templates"],
  });
  return { ...(active ? reply : {}), person, blocked, set: (fields) => setEdits({ ...edits, ...fields }) };
}
