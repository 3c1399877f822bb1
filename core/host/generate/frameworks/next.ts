import { posix } from "node:path";
import { Node, type SourceFile, SyntaxKind } from "ts-morph";
import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import { firstIn, specifierFor, withInsertions } from "../wiring/insertions.js";
import { hooksFile } from "../wiring/server.js";
import { findFile, parse, readSource } from "../wiring/sources.js";
import {
  byHand,
  type Entry,
  type Framework,
  idleWorker,
  WIRED,
  type Wiring,
  wakesInServer,
} from "./framework.js";

const ROUTES = ["route.ts", "tick/route.ts", "unsubscribe/route.ts", "webhook/route.ts"];

const instrumentation = ({ sourceDir }: Host): string => posix.join(sourceDir, "instrumentation");

function ownInstrumentation(host: Host): string | undefined {
  const path = findFile(host, instrumentation(host));
  return path && !host.manifest?.files[path] ? path : undefined;
}

function workerEntries(host: Host, send: SendSetup): Entry[] {
  if (!wakesInServer(send) || ownInstrumentation(host)) return [];
  return [{ scaffold: "app/mounts/next-instrumentation.ts", to: `${instrumentation(host)}.ts` }];
}

function bodyOfRegister(file: SourceFile): Node | undefined {
  const fn = file.getFunction("register") ?? file.getVariableDeclaration("register")?.getInitializer();
  const hasBody = Node.isFunctionDeclaration(fn) || Node.isArrowFunction(fn) || Node.isFunctionExpression(fn);
  return hasBody ? fn.getBody() : undefined;
}

/** The routes are files of their own, so only an instrumentation file that the app has already needs a line. */
function wire(host: Host, send: SendSetup): Wiring {
  const path = ownInstrumentation(host);
  if (!path) return WIRED;
  const source = readSource(host, path);
  const working = source?.text.includes("startWorker");
  if (!wakesInServer(send)) return working ? { files: [], instructions: [idleWorker(path)] } : WIRED;
  if (working) return WIRED;
  const from = JSON.stringify(specifierFor(host, path, hooksFile(host)));
  const line = `if (process.env.NEXT_RUNTIME === "nodejs") import(${from}).then((email) => email.startWorker()).catch(console.error);`;
  const file = source && parse(source);
  const body = file && bodyOfRegister(file)?.asKind(SyntaxKind.Block);
  if (!file || !body)
    return byHand(`So that waiting runs wake after a restart, add this to register() in ${path}:`, [line]);
  return {
    files: [withInsertions(host, file, [firstIn(body, body.getStatements()[0], line)])],
    instructions: [],
  };
}

export const next: Framework = {
  name: "next",
  label: "Next.js, App Router",
  entries: (host, send) => [
    ...ROUTES.map((file) => ({
      scaffold: "app/mounts/next-route.ts",
      to: posix.join(host.sourceDir, "app/api/automations", file),
    })),
    ...workerEntries(host, send),
  ],
  wire,
};

export const nextPages: Framework = {
  name: "next-pages",
  label: "Next.js, Pages Router",
  entries: (host, send) => [
    {
      scaffold: "app/mounts/next-pages-route.ts",
      to: posix.join(host.sourceDir, "pages/api/automations/[[...route]].ts"),
    },
    ...workerEntries(host, send),
  ],
  wire,
};
