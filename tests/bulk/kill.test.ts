import { expect, test } from "vitest";
import { address, campaign, listOf, range, recipients } from "./support.js";

const ROWS = 10_000;
const KILLS = 20;
const IN_FLIGHT = 25;

test("a campaign of 10,000 that is killed 20 times reaches nobody twice, and its counts add up", async () => {
  const { server, bulk, spawn, log } = await campaign({ "list.csv": listOf(range(1, ROWS)) });
  const flags = ["--batch-size", "100"];
  for (const kill of range(1, KILLS)) {
    const child = spawn(flags);
    // Uneven, so that the kills fall on different moments of a write.
    await server.waitForMails(server.mails.length + 1 + ((kill * 379) % 800), 180_000);
    child.kill("SIGKILL");
    expect((await child).signal).toBe("SIGKILL");
  }
  const { code, json } = await bulk(flags);
  expect(code).toBe(0);
  expect(json).toMatchObject({ total: ROWS, failed: 0, pending: 0 });
  expect(json.sent).toBeGreaterThan(0);
  expect(json.unknown).toBeGreaterThan(0);
  expect(json.unknown).toBeLessThanOrEqual(KILLS * IN_FLIGHT);

  const reached = new Set(recipients(server));
  expect(reached.size).toBe(server.mails.length);
  const states = new Map(log().map(({ email, status }) => [email, status]));
  const withState = (state) =>
    range(1, ROWS)
      .map(address)
      .filter((email) => states.get(email) === state);
  expect(withState("sent")).toHaveLength(json.sent + json.skipped.alreadySent);
  expect(withState("sent").filter((email) => !reached.has(email))).toEqual([]);
  expect(withState("sending")).toHaveLength(json.unknown);
});
