import { Project } from "ts-morph";
import { scan } from "../../core/scanner/index.js";

export interface Run {
  ms: number;
  cpuMs: number;
  megabytes: number;
  /** Triggers for a scan, and files for a parse. */
  count: number;
}

const [mode, root = ""] = process.argv.slice(2);

function parseAll(): number {
  const project = new Project({ skipFileDependencyResolution: true, skipLoadingLibFiles: true });
  return project.addSourceFilesAtPaths([`${root}/**/*.{ts,tsx,js,jsx}`, `!${root}/**/node_modules/**`])
    .length;
}

const [start, cpu] = [performance.now(), process.cpuUsage()];
const count = mode === "scan" ? (await scan(root)).triggers.length : parseAll();
const { user, system } = process.cpuUsage(cpu);
const run: Run = {
  ms: performance.now() - start,
  cpuMs: (user + system) / 1000,
  megabytes: process.resourceUsage().maxRSS / 1024,
  count,
};
console.log(JSON.stringify(run));
