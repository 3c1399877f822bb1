import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { MAX_FOLDER_DEPTH } from "../../core/templates/list.js";

const POLL_MS = 200;

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : "";
  } catch {
    return "";
  }
}

/** A folder and all that is in it. */
export function tree(dir: string, depth = 0): string[] {
  try {
    const entries = readdirSync(dir, { withFileTypes: true });
    const inside = entries.flatMap((entry) => {
      const path = join(dir, entry.name);
      const enter =
        entry.isDirectory() && depth < MAX_FOLDER_DEPTH && !/^(\.|node_modules$)/.test(entry.name);
      return enter ? tree(path, depth + 1) : [path];
    });
    return [dir, ...inside];
  } catch {
    return [dir];
  }
}

export interface Changes<Topic> {
  /** Looks now, so that an answer is never older than its request. */
  check(topic: Topic): void;
  /** Adds a file to a topic, as it is at this moment. */
  track(topic: Topic, path: string): void;
  /** Hears of the changes that any check finds. */
  on(listener: (topic: Topic) => void): void;
  /** As `on`, and keeps checking until the function that it gives is called. */
  follow(listener: (topic: Topic) => void): () => void;
}

/**
 * Compares file stamps. Unlike the system's file events, that costs nothing at start-up, and works on folders that
 * don't exist yet and across a container's mounts.
 */
export function watchChanges<Topic extends string>(sources: Record<Topic, () => string[]>): Changes<Topic> {
  const stamps = new Map<Topic, Map<string, string>>();
  const listeners = new Set<(topic: Topic) => void>();
  const topics = Object.keys(sources).filter((key): key is Topic => key in sources);
  let followers = 0;
  let timer: NodeJS.Timeout | undefined;

  function track(topic: Topic, path: string): void {
    const known = stamps.get(topic) ?? new Map<string, string>();
    if (!known.has(path)) known.set(path, stampOf(path));
    stamps.set(topic, known);
  }

  function check(topic: Topic): void {
    const known = stamps.get(topic) ?? new Map<string, string>();
    const moved = [...known].filter(([path, stamp]) => stampOf(path) !== stamp);
    if (moved.length === 0) return;
    for (const [path] of moved) known.set(path, stampOf(path));
    for (const listener of listeners) listener(topic);
    // A new file changes its folder's stamp, so this is the only time that there can be one.
    for (const path of sources[topic]()) track(topic, path);
  }

  for (const topic of topics) for (const path of sources[topic]()) track(topic, path);
  return {
    check,
    track,
    on: (listener) => void listeners.add(listener),
    follow(listener) {
      listeners.add(listener);
      if (followers++ === 0) timer = setInterval(() => topics.forEach(check), POLL_MS);
      return () => {
        if (listeners.delete(listener) && --followers === 0) clearInterval(timer);
      };
    },
  };
}
