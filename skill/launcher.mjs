#!/usr/bin/env node
// The CLI from any copy of this project. It needs only Node: a bare clone installs and builds itself on first use.
import { prepare } from "./prepare.mjs";

const problem = prepare({ development: false });
if (problem) {
  const error = { code: "setup_failed", ...problem };
  if (process.argv.includes("--json")) console.log(JSON.stringify({ ok: false, error }));
  else console.error(`Error: ${error.message}\n${error.hint}`);
  process.exit(1);
}
await import(new URL("../dist/cli.js", import.meta.url).href);
