/** Runs `task` once the earlier tasks with the same key have ended, whether they succeeded or failed. */
export type SerialQueue = <Result>(task: () => Promise<Result>, key?: string) => Promise<Result>;

/** A task with nothing ahead of it starts at once. Tasks with different keys don't wait for each other. */
export function createSerialQueue(): SerialQueue {
  const lastTasks = new Map<string, Promise<unknown>>();
  return (task, key = "") => {
    const result = lastTasks.get(key)?.then(task, task) ?? task();
    function forget(): void {
      if (lastTasks.get(key) === result) lastTasks.delete(key);
    }
    lastTasks.set(key, result);
    result.then(forget, forget);
    return result;
  };
}
