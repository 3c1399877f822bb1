import { expect, test } from "vitest";
import { createQueueEmail } from "../../scaffolds/runtime/engine/queue-email.js";
import { openStore as openPostgres } from "../../scaffolds/runtime/stores/postgres.js";
import { query, sql } from "../../scaffolds/runtime/stores/sql/sql.js";
import { openStore as openSqlite } from "../../scaffolds/runtime/stores/sqlite.js";
import { ADA, afterTest, flow, onStores, people, send } from "./harness.js";

test.each([
  [() => openPostgres({ poolSize: 0 }), "`poolSize` must be an integer from 1 to 100, got 0."],
  [() => openPostgres({ connectTimeoutMs: -1 }), "`connectTimeoutMs` must be"],
  [() => openPostgres({ queryTimeoutMs: Number.NaN }), "`queryTimeoutMs` must be"],
  [() => openSqlite({ queryTimeoutMs: 0 }), "`queryTimeoutMs` must be"],
  [() => openSqlite({ lockWaitMs: -1 }), "`lockWaitMs` must be"],
])("an invalid option is refused (%#)", (open, message) => {
  expect(open).toThrow(message);
});

onStores(["postgres"], ({ setUp, newDatabase }) => {
  test("poolSize limits the connections", async () => {
    const { db, close } = openPostgres({ env: { EMAIL_DATABASE_URL: await newDatabase() }, poolSize: 1 });
    afterTest(close);
    const answers = await Promise.all([1, 2, 3].map(() => query(db, sql`SELECT pg_backend_pid() AS pid`)));
    expect(new Set(answers.map(([row]) => row.pid)).size).toBe(1);
  });

  test("recipientsToOpen sets when the breaker opens", async () => {
    const { world, app } = await setUp(flow([send("news")]), { breaker: { recipientsToOpen: 2 } });
    world.answer = () => ({ status: "retry", reason: "503", about: "provider" });
    for (const to of people(3)) await app.go({}, to);
    expect(world.attempts).toHaveLength(2);
    expect(() => world.start({ breaker: { recipientsToOpen: 1 } })).toThrow(
      "`breaker.recipientsToOpen` must be",
    );
  });

  test("maxAttachmentMb raises the limit of queueEmail", async () => {
    const { world, app } = await setUp([]);
    const parts = { mailer: app.mailer, store: app.store };
    const attachments = [{ filename: "a", content: "a".repeat(5 * 2 ** 20 + 1) }];
    await createQueueEmail({ ...parts, maxAttachmentMb: 6 })({ to: ADA, template: "note", attachments });
    expect(world.mails).toHaveLength(1);
    expect(() => createQueueEmail({ ...parts, maxAttachmentMb: 0 })).toThrow("`maxAttachmentMb` must be");
  });
});
