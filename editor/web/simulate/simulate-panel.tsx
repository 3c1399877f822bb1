import { Play } from "lucide-react";
import type { ReactElement } from "react";
import { eventsOf } from "../flow/values.js";
import { plural } from "../flow/words.js";
import { DataField } from "../forms/data-field.js";
import { TextField } from "../forms/text-field.js";
import type { DraftAutomation } from "../state/types.js";
import { FailureText } from "../ui/failure-text.js";
import { Notice } from "../ui/notice.js";
import { Panel } from "../ui/panel.js";
import { EventList } from "./event-list.js";
import { Timeline } from "./timeline.js";
import type { Simulator } from "./use-simulation.js";

export function SimulatePanel({
  automation,
  simulator,
}: {
  automation: DraftAutomation;
  simulator: Simulator;
}): ReactElement {
  const { person, data: simulation, error, blocked, set } = simulator;
  const mails = simulation?.timeline.filter(({ type }) => type === "send").length;
  return (
    <Panel title="Simulate" icon={Play} actions={<span className="note">Nothing is sent</span>}>
      <div className="form stack">
        <div className="columns">
          <TextField label="Person" value={person.to} onChange={(to) => set({ to })} />
          <TextField
            label="Starts"
            type="datetime-local"
            value={person.start}
            onChange={(start) => set({ start })}
          />
        </div>
        <DataField label="Their data" value={person.data} onChange={(data) => set({ data })} />
        <EventList
          events={person.events}
          known={eventsOf(automation)}
          onChange={(events) => set({ events })}
        />
      </div>
      <div className="form stack">
        {blocked && <Notice tone="warning">Fix the flow’s problems to simulate it.</Notice>}
        {error && (
          <Notice tone="error">
            <FailureText failure={error} />
          </Notice>
        )}
        {!simulation && !blocked && !error && <p className="note">Running the flow…</p>}
        {mails !== undefined && <h3>They would get {mails === 0 ? "no mail" : plural(mails, "mail")}</h3>}
        {simulation && <Timeline simulation={simulation} steps={automation.steps} />}
      </div>
    </Panel>
  );
}
