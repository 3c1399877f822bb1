import { once } from "node:events";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../core/package-root.js";
import { elapsedMs, type Measure, median } from "./measure.js";

const ROUNDS = 3;
const MAILS = 20_000;
const LARGE_LIST = 1_000_000;
const CONCURRENCY = "25";

interface Sink {
  url: string;
  /** Of the current run. */
  arrivals: number[];
  firstBody: string;
}

interface Timing {
  /** Mails a second: from the process's start to its end, and from the first mail to the last. */
  whole: number;
  sending: number;
}

const addressOf = (row: number): string => `person.${row}@example.com`;

/** Accepts anything as cheaply as it can, so that the sender bounds the rate. */
async function startSink(): Promise<Sink & { close(): void }> {
  const server = createServer((request, response) => {
    if (sink.arrivals.push(performance.now()) > 1) request.resume();
    else request.setEncoding("utf8").on("data", (chunk) => (sink.firstBody += chunk));
    request.on("end", () => response.end('{"MessageId":"0100019a2b3c4d5e-1f2e3d4c-5b6a-7988-000000"}'));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  // A TCP server's address is never a path.
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const sink = { url, arrivals: [] as number[], firstBody: "", close: () => void server.close() };
  return sink;
}

function writeRows(file: string, header: string, count: number, line: (row: number) => string): void {
  writeFileSync(file, header);
  for (let from = 0; from < count; from += 10_000) {
    const length = Math.min(10_000, count - from);
    appendFileSync(file, Array.from({ length }, (_, row) => `${line(from + row)}\n`).join(""));
  }
}

function writeList(cwd: string, rows: number): void {
  const line = (row: number): string =>
    `${addressOf(row)},Person ${row},https://example.com/plans?u=${row},May ${row % 28}`;
  writeRows(join(cwd, "list.csv"), "email,name,upgradeUrl,endDate\n", rows, line);
}

async function time(cwd: string, sink: Sink, args: string[]): Promise<Timing> {
  const env = {
    ...{ HOME: cwd, AWS_ACCESS_KEY_ID: "AKIADUMMY", AWS_SECRET_ACCESS_KEY: "dummy", AWS_REGION: "us-east-1" },
    ...{ AWS_ENDPOINT_URL: sink.url, AWS_EC2_METADATA_DISABLED: "true" },
    ...{ UNSUBSCRIBE_BASE_URL: "https://example.com/unsubscribe", UNSUBSCRIBE_SECRET: "dummy" },
  };
  Object.assign(sink, { arrivals: [], firstBody: "" });
  const ms = await elapsedMs(() => execa(process.execPath, args, { cwd, env, extendEnv: false }));
  const { length, 0: first = 0, [MAILS - 1]: last = 0 } = sink.arrivals;
  if (length !== MAILS) throw new Error(`${length} mails arrived, not ${MAILS}.`);
  return { whole: (1000 * MAILS) / ms, sending: (1000 * MAILS) / (last - first) };
}

function campaign(log: string): string[] {
  return [
    ...[join(packageRoot, "dist", "cli.js"), "bulk", "--yes", "--file", "list.csv", "--sent-log-file", log],
    ...["--template-dir", join(packageRoot, "scaffolds", "emails"), "--template", "trial-ending"],
    ...["--from", "hello@example.com", "--max-per-second", "1000000", "--batch-delay-ms", "0"],
    ...["--batch-size", CONCURRENCY, "--concurrency", CONCURRENCY],
  ];
}

/** The two take turns. The peer's one body is the campaign's first request. */
async function speed(cwd: string, sink: Sink): Promise<Measure> {
  writeList(cwd, MAILS);
  const [ours, peer]: [Timing[], Timing[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(await time(cwd, sink, campaign(`round-${round}.jsonl`)));
    writeFileSync(join(cwd, "request.json"), sink.firstBody);
    peer.push(
      await time(cwd, sink, [
        join(packageRoot, "bench", "bulk", "bare-sdk.mjs"),
        "request.json",
        String(MAILS),
        CONCURRENCY,
      ]),
    );
  }
  const rate = (side: Timing[], key: keyof Timing): number => median(side.map((timing) => timing[key]));
  const pair = (key: keyof Timing): string =>
    `${rate(ours, key).toFixed(0)} against ${rate(peer, key).toFixed(0)}`;
  return {
    name: "a whole campaign's rate, of the bare SES SDK's",
    value: (100 * rate(ours, "whole")) / rate(peer, "whole"),
    unit: "%",
    target: { atLeast: 70 },
    detail:
      `${pair("whole")} mails a second from start to exit, and ${pair("sending")} from the first mail to the last; ` +
      `medians of ${ROUNDS} runs of ${MAILS} mails, ${CONCURRENCY} in flight`,
  };
}

/** The end of a campaign, where it holds the most: every address is known, and the whole log is read. */
async function memory(cwd: string, sink: Sink): Promise<Measure> {
  writeList(cwd, LARGE_LIST);
  const entry = (row: number, status: string): string =>
    JSON.stringify({ v: 1, campaign: "trial-ending", email: addressOf(row), status });
  writeRows(
    join(cwd, "large.jsonl"),
    "",
    LARGE_LIST - MAILS,
    (row) => `${entry(row, "sending")}\n${entry(row, "sent")}`,
  );
  const preload = ["--import", new URL("bulk/peak.mjs", import.meta.url).href];
  const { whole } = await time(cwd, sink, [...preload, ...campaign("large.jsonl")]);
  return {
    name: `peak memory for ${LARGE_LIST} rows`,
    value: Number(readFileSync(join(cwd, "peak-kb"), "utf8")) / 1024,
    unit: " MB",
    target: { atMost: 400 },
    detail: `resident, in a run that reads the list and its log, and sends the last ${MAILS}: ${(MAILS / whole).toFixed(0)} s`,
  };
}

export default async function bulkBench(): Promise<Measure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "bench-bulk-"));
  const sink = await startSink();
  try {
    return [await speed(cwd, sink), await memory(cwd, sink)];
  } finally {
    sink.close();
    rmSync(cwd, { recursive: true });
  }
}
