import { eventsOf } from "../flow/values.js";
import { useWorkspace } from "../state/workspace.js";

/** The events that the config names, to offer while one is typed. */
export function useKnownEvents(except: string): string[] {
  const events = useWorkspace().automations.flatMap((automation) => [
    ...(automation.trigger.type === "event" ? [automation.trigger.event] : []),
    ...eventsOf(automation),
  ]);
  return [...new Set(events)].filter((event) => event && event !== except);
}
