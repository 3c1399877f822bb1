import { Plus, X } from "lucide-react";
import type { ReactElement } from "react";
import { DurationField } from "../forms/duration-field.js";
import { JsonField } from "../forms/json-field.js";
import { TextField } from "../forms/text-field.js";
import { Button } from "../ui/button.js";
import { IconButton } from "../ui/icon-button.js";
import type { SimulatedEvent } from "./use-simulation.js";

interface EventListProps {
  events: SimulatedEvent[];
  /** The events that the flow listens for. */
  known: string[];
  onChange(events: SimulatedEvent[]): void;
}

export function EventList({ events, known, onChange }: EventListProps): ReactElement {
  const key = (events.at(-1)?.key ?? 0) + 1;
  const next = known.find((name) => !events.some(({ event }) => event === name)) ?? "";
  return (
    <>
      {events.map((item, index) => {
        const set = (fields: Partial<SimulatedEvent>): void =>
          onChange(events.with(index, { ...item, ...fields }));
        return (
          <div key={item.key} className="well removable">
            <div className="stack tight">
              <div className="columns">
                <TextField
                  label="Event"
                  code
                  value={item.event}
                  placeholder="None: only change the data"
                  suggestions={known}
                  onChange={(event) => set({ event })}
                />
                <DurationField label="After" value={item.after} onChange={(after) => set({ after })} />
              </div>
              <JsonField
                label="Event data"
                value={item.data}
                placeholder={'{ "plan": "pro" }'}
                onChange={(data) => set({ data })}
              />
            </div>
            <IconButton
              icon={X}
              label="Remove the event"
              onClick={() => onChange(events.toSpliced(index, 1))}
            />
          </div>
        );
      })}
      <div className="row">
        <Button icon={Plus} onClick={() => onChange([...events, { key, event: next, after: "1h" }])}>
          Add an event
        </Button>
      </div>
    </>
  );
}
