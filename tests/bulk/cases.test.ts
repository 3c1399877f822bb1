import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { read } from "../support/cli.js";
import { sendgridError, startSendgridServer } from "../support/sendgrid-server.js";
import { sesError } from "../support/ses-server.js";
import { address, campaign, listOf, range, recipients } from "./support.js";

test("killed with ten in flight: nobody twice, and the unknown are named", async () => {
  const { root, server, bulk, spawn } = await campaign({ "list.csv": listOf(range(1, 50)) });
  server.fault = () => (server.requests.length > 20 ? "stall" : undefined);
  const child = spawn();
  await server.waitForMails(30, 120_000);
  child.kill("SIGKILL");
  await child;
  const inFlight = recipients(server).slice(20).sort();
  server.fault = undefined;

  const { code, json } = await bulk();
  expect(code).toBe(0);
  expect(json).toMatchObject({ total: 50, sent: 20, unknown: 10, skipped: { alreadySent: 20 } });
  expect(recipients(server).sort()).toEqual(range(1, 50).map(address).sort());
  expect(json.unknownRows.map(({ text }) => text).sort()).toEqual(inFlight);
  const report = parse(read(root, json.report), { bom: true, columns: true });
  expect(report.map(({ email, send_status }) => `${email} ${send_status}`).sort()).toEqual(
    inFlight.map((email) => `${email} unknown`),
  );
});

test("a quota error from row 51 of 100 exits 1, and the next run sends 51 to 100", async () => {
  const { server, bulk } = await campaign({ "list.csv": listOf(range(1, 100)) });
  server.fault = ({ raw }) =>
    Number(/"p(\d+)@/.exec(raw)[1]) > 50
      ? sesError(429, "TooManyRequestsException", "Daily message quota exceeded.")
      : undefined;
  const first = await bulk(["--batch-delay-ms", "1"]);
  expect(first.code).toBe(1);
  expect(first.json).toMatchObject({
    error: { code: "quota" },
    sent: 50,
    failed: 0,
    unknown: 0,
    pending: 50,
  });
  expect(server.requests.length).toBeLessThanOrEqual(60);

  server.fault = undefined;
  expect((await bulk()).json).toMatchObject({ ok: true, sent: 50, skipped: { alreadySent: 50 } });
  expect(recipients(server).slice(50).sort()).toEqual(range(51, 100).map(address).sort());
});

test("SendGrid's 401 about credits is a quota stop, and recipients stay pending", async () => {
  const { server, bulk } = await campaign({ "list.csv": listOf(range(1, 30)) }, startSendgridServer);
  server.fault = () => sendgridError(401, "Maximum credits exceeded");
  const { code, json } = await bulk(["--provider", "sendgrid"]);
  expect(code).toBe(1);
  expect(json).toMatchObject({ error: { code: "quota" }, sent: 0, failed: 0, unknown: 0, pending: 30 });
  server.fault = undefined;
  expect((await bulk(["--provider", "sendgrid"])).json.sent).toBe(30);
});

test.each([[[]], [["--no-fast"]]])(
  "a cell stays its own text in the mail and the report: %j",
  async (flags) => {
    const cells = ["<b>", "{{email}}", "=1+1"];
    const list = `email,name\n${cells.map((cell, row) => `${address(row)},${cell}\n`).join("")}`;
    const { root, server, bulk } = await campaign({ "list.csv": list });
    server.fault = () => sesError(400, "MessageRejected", "No");
    const refused = await bulk([...flags, "--concurrency", "1"]);
    // A spreadsheet shows a cell that starts with an apostrophe as the text behind it.
    expect(
      parse(read(root, refused.json.report), { bom: true, columns: true }).map(({ name }) => name),
    ).toEqual(["<b>", "{{email}}", "'=1+1"]);

    server.fault = undefined;
    const { json } = await bulk([...flags, "--concurrency", "1"]);
    expect(json.render.path).toBe(flags.length > 0 ? "full" : "fast");
    expect(server.mails).toHaveLength(3);
    for (const [row, { subject, html, text }] of server.mails.entries()) {
      expect(subject).toBe(`News for ${cells[row]}`);
      expect(text).toContain(`Hi ${cells[row]}!`);
      expect(html).toContain(cells[row].replace("<", "&lt;").replace(">", "&gt;"));
      expect(html).not.toContain("<b>");
    }
  },
);
