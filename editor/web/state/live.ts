import { useSyncExternalStore } from "react";
import { TOPICS, type Topic } from "../../api.js";
import { createStore } from "./store.js";

const RUNS_EVERY_MS = 4000;
const versions = createStore<Partial<Record<Topic, number>>>({});
export const online = createStore(true);

export function changed(...topics: Topic[]): void {
  const next = { ...versions.get() };
  for (const topic of topics) next[topic] = (next[topic] ?? 0) + 1;
  versions.set(next);
}

/** Goes up whenever one of these changes on disk. */
export function useVersion(...topics: Topic[]): number {
  return useSyncExternalStore(versions.subscribe, () =>
    topics.reduce((sum, topic) => sum + (versions.get()[topic] ?? 0), 0),
  );
}

/** Calls `onAnswer` once, when the server first answers or fails to. From then on, no change is missed. */
export function followServer(onAnswer: () => void): void {
  let answered = false;
  const setOnline = (now: boolean): void => {
    online.set(now);
    if (!answered) onAnswer();
    answered = true;
  };
  let events: EventSource | undefined;
  const connect = (): void => {
    events = new EventSource("/api/events");
    events.onerror = () => setOnline(false);
    events.onmessage = ({ data }) => {
      setOnline(true);
      // Anything may have changed before the connection opened.
      changed(...TOPICS.filter((topic) => data === "open" || data === topic));
    };
  };
  // A browser allows only six connections to a server, so a background tab closes its connection.
  document.addEventListener("visibilitychange", () => {
    events?.close();
    if (!document.hidden) connect();
  });
  connect();
  setInterval(() => online.get() && !document.hidden && changed("runs"), RUNS_EVERY_MS);
}
