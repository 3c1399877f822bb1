import { join } from "node:path";
import { writtenPath } from "../../../host/detect/language.js";
import type { Host } from "../../../host/host.js";
import { hostPath } from "../../../host/paths.js";
import { inHostLanguage } from "../../../host/plan/language.js";
import type { FileChange } from "../../../host/plan/plan.js";
import { loadTemplate } from "../../../host/templates/load.js";
import { messageOf } from "../../../scaffolds/runtime/errors.js";
import { type Data, isPassed, type Reading, sourceOf } from "../engines/engine.js";
import { allExprs, allPieces, mapBodies, type Piece } from "../engines/form.js";
import type { Engine } from "../engines/index.js";
import { readSubject, type Subject, subjectFileOf } from "./companions.js";
import { Coverage, type Walkable } from "./coverage.js";
import { findHelpers } from "./find-helpers.js";
import { type AppHelper, carryHelper } from "./helpers.js";
import type { Wrapper } from "./layouts.js";
import { type Module, Output } from "./output.js";
import { prove, type Verdict } from "./prove.js";
import { type Original, readOriginal } from "./read.js";
import type { Migration } from "./report.js";
import { staged } from "./stage.js";

export interface Wanted {
  /** Absolute. */
  file: string;
  engine: Engine;
  subject: string | undefined;
  /** Left out, it is looked for. */
  layout?: Wrapper | "none" | undefined;
}

interface AppReading extends Reading {
  helper(name: string): AppHelper | string | undefined;
}

interface Converted {
  migration: Migration;
  module: Module;
  original: Original;
  ownSubject: Subject | undefined;
  /** Its own pieces, and those of each part that it reaches. */
  pieces: Piece[];
}

const MAX_REASON_LENGTH = 400;
const BUILT_IN = /^(if|unless|each|with|lookup|log)$/;

function reasonOf(error: unknown): string {
  const message = error instanceof RangeError ? "It is nested too deeply." : messageOf(error);
  const [, missing] = /^Cannot find module '([^']+)'/.exec(message) ?? [];
  if (missing) return `The proof needs ${missing}. Install the app's packages, and run this again.`;
  return message.replace(/\s+/g, " ").slice(0, MAX_REASON_LENGTH);
}

/** The app's code is searched only once a template asks for a helper. */
function helperFinder(root: string): (name: string) => AppHelper | string | undefined {
  let registered: ReturnType<typeof findHelpers> | undefined;
  const carried = new Map<string, AppHelper | string>();
  return (name) => {
    registered ??= findHelpers(root);
    if (registered.has(name) && !carried.has(name) && !BUILT_IN.test(name))
      carried.set(name, carryHelper(registered.get(name)));
    return carried.get(name);
  };
}

/** A reader of the file must not take it for proven. */
function withDoubt(code: string, doubt: string): string {
  const line = `// Not proven: ${doubt.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`;
  return code.replace(/^\/\/ Migrated from .*/m, (origin) => `${origin}\n${line}`);
}

/** A template that was given no blocks shows their defaults. */
function withoutSlots(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece) =>
    piece.kind === "slot" ? withoutSlots(piece.fallback) : [mapBodies(piece, withoutSlots)],
  );
}

async function convert(
  { file, engine, subject, layout }: Wanted,
  migration: Migration,
  output: Output,
  reading: AppReading,
): Promise<Converted> {
  const original = await readOriginal(sourceOf(file), await engine.load(), reading, layout);
  const unit = output.units.template(file, withoutSlots(original.pieces));
  const parts = output.units.reached(unit.pieces).map((part) => output.part(part));
  const pieces = [unit, ...parts.map((part) => part.unit)].flatMap((each) => each.pieces);
  const marked = allPieces(pieces).filter((piece) => piece.kind === "unconverted");
  const { name, path } = output.targets.template(file);
  const subjectFile = subjectFileOf(file);
  const ownSubject = subjectFile ? await readSubject(subjectFile, reading) : undefined;
  const module = {
    ...output.module(output.templateName(name), path, unit, ownSubject?.values),
    template: { subject: ownSubject?.text ?? subject, isUnfinished: marked.length > 0 },
  };
  if (subjectFile && !ownSubject)
    migration.notes.push(
      `The subject in ${hostPath(reading.root, subjectFile)} holds logic: pass \`subject\` to sendEmail.`,
    );
  for (const [prop, shape] of module.props.fields) {
    if (shape.kind !== "function") continue;
    migration.standIns.push(prop);
    const helper = /^(ejs|pug)$/.test(engine.name) ? undefined : reading.helper(prop);
    if (!isPassed(helper)) continue;
    const place = hostPath(reading.root, helper.file).replaceAll("*/", "* /");
    shape.comment = `The Handlebars helper in ${place}.${helper.readsThis ? " It reads `this`: bind it to the mail's data." : ""}`;
  }
  Object.assign(migration, {
    name,
    output: path,
    props: [...module.props.fields.keys()],
    required: [...module.props.fields]
      .filter(([, { notes }]) => !notes.has("optional"))
      .map(([prop]) => prop),
    unconverted: marked.map(({ file: at, line, reason }) => ({
      file: hostPath(reading.root, at),
      line,
      reason,
    })),
    ...(original.layout ? { layout: hostPath(reading.root, original.layout) } : {}),
  } satisfies Partial<Migration>);
  return { migration, module, original, ownSubject, pieces };
}

async function verdictOn(
  { migration, module, original, ownSubject, pieces }: Converted,
  output: Output,
  dir: string,
): Promise<Verdict> {
  const { isFilled } = await import("../../../scaffolds/migrated/markup.js");
  const functions: Data = { isFilled };
  for (const expr of allExprs(pieces)) {
    if (expr.kind !== "helper") continue;
    const { name, helper } = output.helper(expr.name);
    const call = await helper.load();
    functions[name] = (...args: unknown[]): unknown =>
      call(...args, { hash: {}, fn: () => true, inverse: () => false });
  }
  const walkable = ({ unit, printing }: Module): Walkable => ({ pieces: unit.pieces, printing });
  const loaded = await loadTemplate(
    { name: module.name, file: join(dir, migration.output ?? module.path), placeholder: false },
    { root: dir, required: [] },
  );
  if (ownSubject) {
    const before = (await ownSubject.render(loaded.previewProps)).trim();
    const { subject } = await loaded.render(loaded.previewProps);
    if (before !== subject)
      return {
        samples: 0,
        doubt: `The old subject is ${JSON.stringify(before)} and the new one ${JSON.stringify(subject)}.`,
      };
  }
  return prove({
    props: module.props,
    template: walkable(module),
    coverage: new Coverage((part) => walkable(output.part(part)), functions),
    renderOld: original.render,
    renderNew: async (data) => (await loaded.render(data)).html,
  });
}

/** Converts and proves each template. One that fails doesn't stop the others. Nothing in the host is written. */
export async function migrateAll(
  host: Host,
  wanted: Wanted[],
  onProgress: (label: string) => void,
): Promise<{ migrations: Migration[]; files: FileChange[] }> {
  const helper = helperFinder(host.root);
  const reading: AppReading = { root: host.root, parts: new Map(), helper };
  const output = new Output(host, (name) => {
    const found = helper(name);
    if (typeof found !== "object" || isPassed(found))
      throw new Error(`The helper ${name} wasn't carried over.`);
    return found;
  });
  const migrations: Migration[] = [];
  const converted: Converted[] = [];
  for (const each of wanted) {
    const migration: Migration = {
      file: hostPath(host.root, each.file),
      engine: each.engine.name,
      status: "failed",
      samples: 0,
      props: [],
      required: [],
      standIns: [],
      unconverted: [],
      notes: [],
    };
    migrations.push(migration);
    onProgress(`Converting ${migration.file}`);
    try {
      converted.push(await convert(each, migration, output, reading));
    } catch (error) {
      migration.reason = reasonOf(error);
    }
  }

  output.reconcile(converted.map(({ module }) => module));
  const [printed, files] = [new Map<string, string>(), new Map<string, string>()];
  for (const { migration, module } of converted) {
    try {
      for (const [path, text] of await output.print(module, printed)) files.set(path, text);
      migration.status = migration.unconverted.length > 0 ? "partial" : "unproven";
    } catch (error) {
      Object.assign(migration, { reason: reasonOf(error), name: undefined, output: undefined });
    }
  }

  // What is proven is what the host gets, which may be JavaScript.
  const { files: changes } = await inHostLanguage(host, {
    files: [...files].map(([path, content]) => ({ path, content, policy: "requested" })),
  });
  for (const { migration, module } of converted) {
    if (migration.output && !changes.some(({ path }) => path === module.path))
      migration.output = writtenPath(host, module.path);
  }
  await staged(host.root, changes, async (dir) => {
    for (const each of converted.filter(({ migration }) => migration.status === "unproven")) {
      onProgress(`Proving ${each.migration.file}`);
      const { samples, doubt } = await verdictOn(each, output, dir).catch((error: unknown) => ({
        samples: 0,
        doubt: reasonOf(error),
      }));
      Object.assign(each.migration, { samples }, doubt ? { reason: doubt } : { status: "proven" });
      const change = changes.find(({ path }) => path === each.migration.output);
      if (doubt && change) change.content = withDoubt(change.content, doubt);
    }
  });
  return { migrations, files: changes };
}
