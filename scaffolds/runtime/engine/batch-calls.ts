const MAX_BATCH_SIZE = 250;
/** A batch larger than this shows that the process is busy. */
const QUIET_BATCH_SIZE = 8;
const MAX_GATHER_TURNS = 10;

interface PendingCall<Item, Result> {
  item: Item;
  resolve(result: Result | Promise<Result>): void;
  reject(error: unknown): void;
}

/**
 * Lets calls that are made at the same time share one request. `work` gets the batch, and returns a function that finds
 * each item's result. Two items with the same key never share a batch, because a statement changes a row only once.
 */
export function batchCalls<Item, Result>(
  work: (items: Item[]) => Promise<(item: Item, index: number) => Result | Promise<Result>>,
  keyOf: (item: Item) => unknown = (item) => item,
): (item: Item) => Promise<Result> {
  let waiting: PendingCall<Item, Result>[] = [];
  let busy = false;

  /** A request costs as much as dozens of its rows. So a busy process waits while each turn of the event loop adds calls. */
  function gather(sizeBefore = QUIET_BATCH_SIZE, turns = 0): void {
    const size = waiting.length;
    const growing = size > sizeBefore && size < MAX_BATCH_SIZE && turns < MAX_GATHER_TURNS;
    if (growing) setImmediate(() => gather(size, turns + 1));
    else void flush();
  }

  async function flush(): Promise<void> {
    const byKey = new Map<unknown, PendingCall<Item, Result>>();
    waiting = waiting.filter((call) => {
      const later = byKey.size === MAX_BATCH_SIZE || byKey.has(keyOf(call.item));
      if (!later) byKey.set(keyOf(call.item), call);
      return later;
    });
    const calls = [...byKey.values()];
    try {
      const resultOf = await work(calls.map(({ item }) => item));
      for (const [index, { item, resolve }] of calls.entries()) resolve(resultOf(item, index));
    } catch (error) {
      for (const { reject } of calls) reject(error);
    }
    busy = waiting.length > 0;
    if (busy) setImmediate(() => gather());
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!busy) setImmediate(() => gather());
      busy = true;
    });
}
