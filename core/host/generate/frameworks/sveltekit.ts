import { type ObjectLiteralExpression, type SourceFile, SyntaxKind } from "ts-morph";
import { writtenPath } from "../../detect/language.js";
import { hostVersion, isOlder } from "../../detect/package-json.js";
import type { Host } from "../../host.js";
import type { SendSetup } from "../../manifest.js";
import { placeOf } from "../scaffold-paths.js";
import { insertAt, type TextEdit } from "../text-edits.js";
import { callsIn } from "../wiring/find-app.js";
import {
  firstIn,
  type Import,
  importLine,
  inStyleOf,
  takesName,
  withInsertions,
} from "../wiring/insertions.js";
import { hooksFile, START_WORKER } from "../wiring/server.js";
import { findFile, parse, readSource } from "../wiring/sources.js";
import { byHand, type Framework, idleWorker, type Wiring, wakesInServer } from "./framework.js";

const HOOKS = "app/mounts/sveltekit-hooks.ts";
const WAKE = `if (!building) ${START_WORKER}`;

const olderThan = ({ root, packageJson }: Host, ...version: number[]): boolean =>
  isOlder(hostVersion(root, packageJson, "@sveltejs/kit"), version);

const csrfSetting = (host: Host): string =>
  olderThan(host, 2, 36) ? "csrf: { checkOrigin: false }," : 'csrf: { trustedOrigins: ["*"] },';

function parseFile(host: Host, stem: string): SourceFile | undefined {
  const path = findFile(host, stem);
  const source = path && readSource(host, path);
  return source ? parse(source) : undefined;
}

/** SvelteKit's options, where they are written out and say nothing that our check would have to copy. */
function plainOptions(host: Host): ObjectLiteralExpression | undefined {
  const [vite, svelte] = [parseFile(host, "vite.config"), parseFile(host, "svelte.config")];
  const kit = svelte
    ?.getDescendantsOfKind(SyntaxKind.PropertyAssignment)
    .find((key) => key.getName() === "kit");
  const given = (vite && callsIn(vite, /^sveltekit$/)[0]?.getArguments()[0]) ?? kit?.getInitializer();
  const options = given?.asKind(SyntaxKind.ObjectLiteralExpression);
  return options && !/\b(csrf|origin|files)\b|\.\.\./.test(options.getText()) ? options : undefined;
}

function guardEdits(file: SourceFile): TextEdit[] | undefined {
  const append = (code: string): TextEdit =>
    insertAt(file.getFullText().length, `\n${inStyleOf(file, code)}\n`);
  const variable = file.getVariableDeclaration("handle");
  const value = variable?.hasExportKeyword() && variable.getInitializer();
  if (value) return [insertAt(value.getStart(), "withOriginCheck("), insertAt(value.getEnd(), ")")];
  const keyword = file.getFunction("handle")?.getExportKeyword();
  if (keyword && !takesName(file, ["checkedHandle"])) {
    return [
      { start: keyword.getStart(), end: keyword.getEnd() + 1, text: "" },
      append("const checkedHandle = withOriginCheck(handle);\nexport { checkedHandle as handle };"),
    ];
  }
  const mayHaveOne = takesName(file, ["handle"]) || /\bexport\s*\*/.test(file.getFullText());
  return mayHaveOne ? undefined : [append("export const handle = withOriginCheck();")];
}

function importsFor(host: Host, { guard, wake }: Record<"guard" | "wake", boolean>): Import[] {
  const ours = [...(wake ? ["stopWithServer"] : []), ...(guard ? ["withOriginCheck"] : [])];
  const forWorker = [
    { names: ["building"], from: olderThan(host, 3) ? "$app/environment" : "$app/env" },
    { names: ["startWorker"], from: hooksFile(host) },
  ];
  return [...(wake ? forWorker : []), { names: ours, from: placeOf(host, HOOKS) }];
}

/** The config's check is handed over only together with the hook that takes it on, so the app is never without one. */
function wire(host: Host, send: SendSetup): Wiring {
  const stem = "src/hooks.server";
  const existing = findFile(host, stem) ?? findFile(host, `${stem}/index`);
  const path = existing ?? writtenPath(host, `${stem}.ts`);
  const source = existing ? readSource(host, path) : { path, text: "" };
  const file = source && parse(source);
  const guard = !source?.text.includes("withOriginCheck(");
  const working = source?.text.includes("startWorker(");
  const wake = wakesInServer(send) && !working;
  const notes = working && !wakesInServer(send) ? [idleWorker(path)] : [];
  const options = guard ? plainOptions(host) : undefined;
  const guarding = options && file && guardEdits(file);
  const done = { guard: Boolean(guarding), wake: wake && file !== undefined };
  const left = { guard: guard && !done.guard, wake: wake && !done.wake };

  const files = [];
  if (file && (done.guard || done.wake)) {
    const waking = done.wake ? [insertAt(file.getFullText().length, `\n${inStyleOf(file, WAKE)}\n`)] : [];
    const hooks = withInsertions(host, file, [...(guarding ?? []), ...waking], importsFor(host, done));
    files.push(existing ? hooks : { ...hooks, content: hooks.content.replace("\n\n\n", "\n\n") });
  }
  if (options && guarding) {
    const edit = firstIn(options, options.getProperties()[0], csrfSetting(host));
    files.push(withInsertions(host, options.getSourceFile(), [edit]));
  }
  if (!left.guard && !left.wake) return { files, instructions: notes };
  const handOver = [
    "export const handle = withOriginCheck(yourHandle, yourTrustedOrigins); // both are optional",
    `// Then, so that one-click unsubscribes reach that check, in SvelteKit's config: ${csrfSetting(host)}`,
  ];
  const { instructions } = byHand(`Add these lines to ${path}:`, [
    ...importsFor(host, left).map((wanted) => importLine(host, path, wanted)),
    ...(left.wake ? [WAKE] : []),
    ...(left.guard ? handOver : []),
  ]);
  return { files, instructions: [...instructions, ...notes] };
}

export const sveltekit: Framework = {
  name: "sveltekit",
  label: "SvelteKit",
  entries: () => [
    { scaffold: "app/mounts/sveltekit-route.ts", to: "src/routes/api/automations/[...path]/+server.ts" },
    { scaffold: HOOKS },
  ],
  wire,
};
