import { posix } from "node:path";
import { type SourceFile, ts } from "ts-morph";
import { writtenPath } from "../../detect/language.js";
import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import {
  byHand,
  type Framework,
  idleWorker,
  WIRED,
  type Wiring,
  wakesInServer,
} from "../frameworks/framework.js";
import type { TextEdit } from "../text-edits.js";
import { type Creation, findApp, findListening, statementOf, variableOf } from "./find-app.js";
import { type Import, importLine, linesAfter, takesName, withInsertions } from "./insertions.js";
import { appSources, type Source } from "./sources.js";

/** A framework whose app is made, and its routes added, by the user's own code. */
export interface Server {
  name: string;
  label: string;
  /** Becomes `lib/automations-route.ts`. */
  scaffold: string;
  /** What that exports for the mount. Left out, `automationsRoute`. */
  exported?: string;
  /** Found in the text of a file that may make the app. */
  mention: RegExp;
  /** What is called to make it. */
  callee: RegExp;
  /** The mount, for an app in this variable. */
  line(app: string): string;
  /** For a mount that isn't a line below the app's declaration. */
  insert?(creation: Creation): TextEdit[] | undefined;
}

interface Step {
  imports: Import[];
  line: string;
  /** Undefined where the place isn't clear. */
  place: { file: SourceFile; edits: TextEdit[] } | undefined;
}

export const START_WORKER = "startWorker().then(stopWithServer, console.error);";

const routeFile = ({ layout }: Host): string => posix.join(layout.lib, "automations-route.ts");
export const hooksFile = ({ layout }: Host): string => posix.join(layout.lib, "automations.ts");

/** Whether some file imports our code and mentions this. An import that is commented out doesn't count. */
function uses(sources: Source[], mention: RegExp, module: RegExp): boolean {
  const imports = (text: string): string[] =>
    ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  return sources.some(({ text }) => mention.test(text) && imports(text).some((name) => module.test(name)));
}

function mountStep(host: Host, server: Server, creation: Creation | undefined): Step {
  const { exported = "automationsRoute" } = server;
  const [app, statement] = creation ? [variableOf(creation), statementOf(creation)] : [];
  const below = app && statement ? [linesAfter(statement, [server.line(app)])] : undefined;
  const edits = creation && server.insert ? server.insert(creation) : below;
  const file = creation?.getSourceFile();
  return {
    imports: [{ names: [exported], from: routeFile(host) }],
    line: server.line("app"),
    place: file && edits && !takesName(file, [exported]) ? { file, edits } : undefined,
  };
}

/** It goes where the server listens, so that a test that only imports the app starts no worker. */
function workerStep(host: Host, sources: Source[], creation: Creation | undefined): Step {
  const statement = creation && (findListening(sources, creation.getSourceFile()) ?? statementOf(creation));
  const file = statement?.getSourceFile();
  const clear = statement && file && !takesName(file, ["startWorker", "stopWithServer"]);
  return {
    imports: [
      { names: ["startWorker"], from: hooksFile(host) },
      { names: ["stopWithServer"], from: routeFile(host) },
    ],
    line: START_WORKER,
    place: clear ? { file, edits: [linesAfter(statement, [START_WORKER])] } : undefined,
  };
}

function importsOf(steps: Step[]): Import[] {
  const all = steps.flatMap(({ imports }) => imports);
  const namesFrom = (from: string): string[] =>
    all.flatMap((other) => (other.from === from ? other.names : []));
  return [...new Set(all.map(({ from }) => from))]
    .sort()
    .reverse()
    .map((from) => ({ from, names: namesFrom(from) }));
}

function printed(host: Host, steps: Step[], creation: Creation | undefined): Wiring {
  if (steps.length === 0) return WIRED;
  const known = creation?.getSourceFile().getFilePath().slice(1);
  const path = known ?? writtenPath(host, posix.join(host.sourceDir, "server.ts"));
  const where = known ?? `your server's file (the paths are from ${host.sourceDir || "."}/)`;
  const imports = importsOf(steps).map((wanted) => importLine(host, path, wanted));
  return byHand(`Add these lines to ${where}, ahead of any body parser or CSRF check:`, [
    ...imports,
    ...steps.map(({ line }) => line),
  ]);
}

function wire(host: Host, send: SendSetup, server: Server): Wiring {
  const all = appSources(host) ?? [];
  // JavaScript that the compiler doesn't build can't import TypeScript.
  const canImport = host.language === "javascript" || host.compiler.options.allowJs;
  const sources = all.filter(({ path }) => canImport || /\.[cm]?tsx?$/.test(path));
  const mounted =
    uses(all, /\b(automationsRoute|withAutomations)\b/, /\/automations-route(\.[jt]s)?$/) ||
    uses(all, /\bhandleRequest\b/, /\/automations(\.[jt]s)?$/);
  const working = uses(all, /^(?!\s*\/\/).*\bstartWorker\(/m, /\/automations(\.[jt]s)?$/);
  const creation = findApp(host, sources, server.mention, server.callee);
  const steps = [
    ...(mounted ? [] : [mountStep(host, server, creation)]),
    ...(working || !wakesInServer(send) ? [] : [workerStep(host, sources, creation)]),
  ];
  const files = [...new Set(steps.flatMap(({ place }) => place?.file ?? []))].map((file) => {
    const here = steps.filter(({ place }) => place?.file === file);
    return withInsertions(
      host,
      file,
      here.flatMap(({ place }) => place?.edits ?? []),
      importsOf(here),
    );
  });
  const { instructions } = printed(
    host,
    steps.filter(({ place }) => !place),
    creation,
  );
  const idle = wakesInServer(send) ? [] : all.filter(({ text }) => text.includes(START_WORKER.slice(0, -1)));
  return { files, instructions: [...instructions, ...idle.map(({ path }) => idleWorker(path))] };
}

export function defineServer(server: Server): Framework {
  return {
    name: server.name,
    label: server.label,
    entries: (host) => [{ scaffold: server.scaffold, to: routeFile(host) }],
    wire: (host, send) => wire(host, send, server),
  };
}
