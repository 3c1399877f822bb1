import type { Send } from "../../scaffolds/runtime/mail/send-record.js";
import type { Row, Sql } from "../../scaffolds/runtime/stores/sql/sql.js";
import { createSqlStore, type SqlStore } from "../../scaffolds/runtime/stores/sql/sql-store.js";
import { maybeCrashOrStall } from "./faults.js";
import type { Owner } from "./scheduler.js";
import type { World } from "./world.js";

const WRITE = /(?:INSERT INTO|UPDATE|DELETE FROM) email_\w+/;

/** The real store over a simulated network. Each transaction takes a random time to arrive, and so does its reply. */
export function connectStore(world: World, owner: Owner): SqlStore {
  const { scheduler, random } = world;
  const beginning = new Map<string, Send>();

  function latency(): number {
    if (world.fault("store is slow", 0.01, owner)) return random.pick([300, 3000, 15_000]);
    return random.int(0, random.pick([2, 10, 60]));
  }

  async function commit(statements: Sql[], begun: Map<string, Send>): Promise<Row[][]> {
    const results = await world.db.run(statements);
    world.count("exercised: transactions");
    for (const [index, { pieces }] of statements.entries()) {
      const write = WRITE.exec(pieces.join(""))?.[0];
      const rows = results[index] ?? [];
      if (!write || rows.length === 0) continue;
      world.log(`  ${write}: ${rows.map((row) => row.id ?? row.value ?? "").join(" ")}`, owner);
      if (write !== "INSERT INTO email_sends") continue;
      for (const { id } of rows) {
        const send = begun.get(String(id));
        if (send) world.attempts.push({ ...send, step: scheduler.step });
      }
    }
    return results;
  }

  function run(statements: Sql[]): Promise<Row[][]> {
    const begun = new Map(beginning);
    return new Promise((resolve, reject) => {
      const fail = (error: unknown = new Error("the connection broke")): void =>
        void scheduler.after(latency(), owner, () => reject(error));
      if (world.storeIsDown || world.fault("store error, no commit", 0.01)) return fail();
      const givenUp = world.fault("store error, then commit", 0.003);
      if (givenUp) fail();
      world.later(latency() + (givenUp ? random.int(100, 5000) : 0), async () => {
        try {
          const results = await commit(statements, begun);
          if (world.fault("store error after commit", 0.01, owner)) fail();
          else scheduler.after(latency(), owner, () => resolve(results));
        } catch (error) {
          // An operator's retry may lose a race for a slot, which the unique index settles.
          if (!/unique/i.test(String(error))) world.violate("no surprise error", String(error));
          fail(error);
        }
      });
      maybeCrashOrStall(world, owner, 0.003);
    });
  }

  const clock = {
    pieces: ["CAST(", " AS bigint)"],
    get values() {
      return [scheduler.now];
    },
  };
  const store = createSqlStore({ ...world.db, clock }, {}, async () => ({ run, close: async () => {} }));
  return {
    ...store,
    beginSend(send, guard) {
      beginning.set(send.id, send);
      return store.beginSend(send, guard);
    },
  };
}
