import { posix } from "node:path";
import { isBundled } from "../../detect/framework.js";
import { runsOnPlainNode, writtenPath } from "../../detect/language.js";
import type { Host } from "../../host.js";
import { placeOf } from "../scaffold-paths.js";
import type { Script } from "./strategy.js";

const WORKER = "app/delays/worker.ts";

export const RUN_THE_WORKER =
  "Run the email:worker script beside the app, with the app's settings and database, and NODE_ENV=production where it is deployed. No automation sends until it runs.";

/** The first scaffold is the program, and the others are its arguments. */
function runningSource(host: Host, name: string, scaffolds: string[]): Script {
  const paths = scaffolds.map((scaffold) => writtenPath(host, placeOf(host, scaffold)));
  return { name, command: node(paths), entries: scaffolds.map((scaffold) => ({ scaffold })) };
}

function node(paths: string[]): string {
  return ["node", ...paths.map((path) => (/^[\w./@-]+$/.test(path) ? path : `"${path}"`))].join(" ");
}

/** Where the app's own build puts this file, if tsc is what builds the app. */
function compiledPath(
  { compiler, framework, packageJson, sourceDir }: Host,
  path: string,
): string | undefined {
  const { outDir, noEmit, emitDeclarationOnly } = compiler.options;
  const { scripts = {}, main = "" } = packageJson;
  const build = String(scripts.build);
  const byTsc = /\b(tsc|nest build)\b/.test(build) && !/--noEmit|webpack|esbuild|tsup/.test(build);
  if (!byTsc || !outDir || noEmit || emitDeclarationOnly || isBundled(framework)) return undefined;
  if (!compiler.includes(path)) return undefined;
  const out = posix.join(posix.dirname(compiler.tsconfig ?? ""), outDir);
  // With no rootDir, the output keeps src/ if anything outside it is built too. The app's own start shows which.
  const keepsSourceDir = [main, ...Object.values(scripts)].join(" ").includes(`${out}/${sourceDir}/`);
  const rootDir = compiler.rootDir ?? (keepsSourceDir ? "" : sourceDir);
  return posix.join(out, posix.relative(rootDir, path)).replace(/\.ts$/, ".js");
}

/** The worker starts as the app does where it can. Elsewhere it is compiled in memory as it starts. */
export function workerScript(host: Host): Script {
  const name = "email:worker";
  if (runsOnPlainNode(host)) return runningSource(host, name, [WORKER]);
  const compiled = compiledPath(host, placeOf(host, WORKER));
  if (compiled) return { name, command: node([compiled]), entries: [{ scaffold: WORKER }] };
  return runningSource(host, name, ["app/delays/run.mjs", WORKER]);
}

export function lambdaScript(host: Host): Script {
  return runningSource(host, "email:lambda", ["app/delays/aws/build.mjs", "app/delays/aws/lambda.ts"]);
}
