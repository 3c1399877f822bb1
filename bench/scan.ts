import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { packageRoot } from "../core/package-root.js";
import { type Measure, median } from "./measure.js";
import type { Run } from "./scan/child.js";
import { FILES_PER_FEATURE, writeMonorepo } from "./scan/monorepo.js";

const ROUNDS = 3;
const FEATURES = 140;
const CHILD = join(packageRoot, "node_modules", ".cache", "bench-scan.mjs");

/** A fresh process each time, as for a user. Loading ts-morph, which both sides do, isn't timed. */
function run(mode: "scan" | "parse", root: string): Run {
  return JSON.parse(execFileSync(process.execPath, [CHILD, mode, root], { encoding: "utf8" }));
}

function middle(runs: Run[]): Run {
  const of = (key: keyof Run): number => median(runs.map((one) => one[key]));
  return { ms: of("ms"), cpuMs: of("cpuMs"), megabytes: of("megabytes"), count: of("count") };
}

const took = ({ ms, cpuMs }: Run): string => `${ms.toFixed(0)} ms (${cpuMs.toFixed(0)} ms of CPU)`;

function compare(name: string, root: string): { scan: Run; measures: Measure[] } {
  const pairs = Array.from({ length: ROUNDS }, () => ({
    scan: run("scan", root),
    parse: run("parse", root),
  }));
  const scan = middle(pairs.map((pair) => pair.scan));
  const parse = middle(pairs.map((pair) => pair.parse));
  const measures: Measure[] = [
    {
      name: `a scan of ${name} against ts-morph parsing it`,
      value: scan.ms / parse.ms,
      target: { atMost: 1 },
      detail: `${took(scan)} against ${took(parse)}; ${parse.count} files, ${scan.count} triggers, medians of ${ROUNDS}`,
    },
    {
      name: "the scan's peak memory",
      value: scan.megabytes,
      unit: " MB",
      target: { atMost: 600 },
      detail: `the parse takes ${parse.megabytes.toFixed(0)} MB`,
    },
  ];
  return { scan, measures };
}

/** With `SCAN_BENCH_DIR` set, that app is measured too. */
export default async function scanBench(): Promise<Measure[]> {
  const entryPoints = [join(packageRoot, "bench", "scan", "child.ts")];
  buildSync({
    entryPoints,
    outfile: CHILD,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  const dir = mkdtempSync(join(tmpdir(), "email-automater-bench-"));
  try {
    const [large, small] = [join(dir, "large"), join(dir, "small")];
    const triggers = [writeMonorepo(large, FEATURES), writeMonorepo(small, FEATURES / 10)];
    const { scan, measures } = compare("a generated monorepo", large);
    const tenth = middle(Array.from({ length: ROUNDS }, () => run("scan", small)));
    if (scan.count !== triggers[0] || tenth.count !== triggers[1]) {
      throw new Error(
        `The scans found ${scan.count} and ${tenth.count} triggers, of ${triggers.join(" and ")}.`,
      );
    }
    const app = process.env.SCAN_BENCH_DIR;
    return [
      ...measures,
      {
        name: "ten times the files",
        value: scan.ms / tenth.ms,
        target: { atMost: 10 },
        detail: `${took(scan)} for ${FEATURES * FILES_PER_FEATURE} files, ${took(tenth)} for a tenth of them`,
      },
      ...(app ? compare(app, resolve(app)).measures : []),
    ];
  } finally {
    rmSync(dir, { recursive: true, force: true });
    rmSync(CHILD, { force: true });
  }
}
