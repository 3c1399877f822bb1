import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { createClient } from "@libsql/client";

const toValue = ({ type, value }) => (type === "null" ? null : type === "integer" ? Number(value) : value);

function fromValue(value) {
  if (value === null) return { type: "null" };
  return typeof value === "number" ? { type: "integer", value: String(value) } : { type: "text", value };
}

/** As much of libSQL's HTTP protocol (Hrana 2) as its client uses, over a real SQLite. */
export async function startLibsqlServer(file: string, token: string) {
  const db = createClient({ url: file, concurrency: 1 });

  async function answer(requests) {
    const stored = new Map();
    const transaction = await db.transaction();
    async function execute({ sql, sql_id, args = [] }) {
      const text = sql ?? stored.get(sql_id);
      const savepoint = { BEGIN: "SAVEPOINT s", COMMIT: "RELEASE s", ROLLBACK: "ROLLBACK TO s" }[
        text.split(" ")[0]
      ];
      const { columns, rows } = await transaction.execute({
        sql: savepoint ?? text,
        args: args.map(toValue),
      });
      return {
        cols: columns.map((name) => ({ name })),
        rows: rows.map((row) => Array.from(row, fromValue)),
        affected_row_count: 0,
      };
    }
    async function batch(steps) {
      const [step_results, step_errors] = [[], []];
      const met = (rule) => (rule.type === "not" ? !met(rule.cond) : Boolean(step_results[rule.step]));
      for (const { condition, stmt } of steps) {
        const [result] = !condition || met(condition) ? await Promise.allSettled([execute(stmt)]) : [];
        step_results.push(result?.value ?? null);
        step_errors.push(result?.reason ? { message: result.reason.message } : null);
      }
      return { step_results, step_errors };
    }

    const results = [];
    for (const request of requests) {
      const { type } = request;
      try {
        if (type === "store_sql") stored.set(request.sql_id, request.sql);
        const result =
          type === "execute"
            ? await execute(request.stmt)
            : request.batch && (await batch(request.batch.steps));
        results.push({ type: "ok", response: { type, result } });
      } catch (error) {
        results.push({ type: "error", error: { message: error.message } });
      }
    }
    await transaction.commit();
    return { baton: null, base_url: null, results };
  }

  let turn = Promise.resolve();
  const server = createServer(async (request, response) => {
    if (request.headers.authorization !== `Bearer ${token}`) return response.writeHead(401).end();
    const { requests } = await json(request);
    turn = turn.then(async () => response.end(JSON.stringify(await answer(requests))));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      server.close();
      db.close();
    },
  };
}
