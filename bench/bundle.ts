import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { packageRoot } from "../core/package-root.js";
import type { Measure } from "./measure.js";

const SETUPS = [
  ["resend", "sqlite", "--delay=cron"],
  ["resend", "postgres", "--delay=cron"],
  ["sendgrid", "postgres", "--delay=cron"],
  ["nodemailer", "postgres", "--delay=cron"],
  ["ses", "postgres", "--delay=cron"],
  ["resend", "postgres", "--backend=bullmq"],
  ["resend", "postgres", "--backend=sqs"],
  ["resend", "postgres", "--backend=step-functions"],
] as const;

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(0)} kB`;

async function measure([provider, store, delay]: (typeof SETUPS)[number]): Promise<Measure> {
  const cwd = mkdtempSync(join(tmpdir(), "email-automater-bench-"));
  const cli = (...args: string[]): unknown =>
    execFileSync(process.execPath, [join(packageRoot, "dist/cli.js"), ...args, "--yes", "--no-install"], {
      cwd,
    });
  try {
    cpSync(join(packageRoot, "tests/fixtures/express"), cwd, { recursive: true });
    cli("init", "--provider", provider);
    cli("send", "--store", store, delay);
    const { metafile, outputFiles } = await build({
      stdin: {
        contents: 'export * from "./src/lib/automations"; export * from "./src/lib/email";',
        resolveDir: cwd,
      },
      absWorkingDir: cwd,
      nodePaths: [join(packageRoot, "node_modules")],
      ...{ bundle: true, minify: true, write: false, metafile: true },
      platform: "node",
      format: "esm",
      define: { "process.env.NODE_ENV": '"production"' },
    });
    const bytes = outputFiles?.[0]?.contents ?? new Uint8Array();
    const generated = Object.values(metafile?.outputs ?? {})
      .flatMap(({ inputs }) => Object.entries(inputs))
      .reduce((sum, [path, input]) => sum + (path.startsWith("src/") ? input.bytesInOutput : 0), 0);
    return {
      name: `a minified server bundle for ${provider}, ${store} and ${delay.split("=")[1]}`,
      value: bytes.length / 1e6,
      unit: " MB",
      detail: `${kilobytes(gzipSync(bytes).length)} gzipped; ${kilobytes(generated)} of it is generated code`,
    };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export default async function bundle(): Promise<Measure[]> {
  const measures: Measure[] = [];
  for (const setup of SETUPS) measures.push(await measure(setup));
  return measures;
}
