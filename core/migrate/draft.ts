import { join } from "node:path";
import { writtenPath } from "../host/detect/language.js";
import type { Host } from "../host/host.js";
import { hostPath } from "../host/paths.js";
import { inHostLanguage } from "../host/plan/language.js";
import type { FileChange } from "../host/plan/plan.js";
import { isFile, readTextFile } from "../host/text-file.js";
import { isPassed, type Reading, sourceOf } from "../scanner/engines/engine.js";
import { allPieces, mapBodies, type Piece } from "../scanner/engines/form.js";
import { type Engine, engineOf } from "../scanner/engines/index.js";
import { readSubject, type Subject, splitSubject } from "./companions.js";
import { findHelpers } from "./find-helpers.js";
import { type AppHelper, extractHelper } from "./helpers.js";
import type { LayoutTemplate } from "./layouts.js";
import { type Module, Output } from "./output.js";
import { type Original, readOriginal } from "./read.js";
import { type Migration, reasonOf } from "./result.js";
import { migratedBefore, SHARED_FOLDER } from "./targets.js";

export interface MigrationInput {
  /** Absolute. */
  file: string;
  engine: Engine;
  subject: string | undefined;
  /** When undefined, the layout is looked for. */
  layout?: LayoutTemplate | "none" | undefined;
}

interface AppReading extends Reading {
  helper(name: string): AppHelper | string | undefined;
}

export interface Converted {
  migration: Migration;
  module: Module;
  original: Original;
  ownSubject: Subject | undefined;
  /** Its own pieces, and those of every part that it uses. */
  pieces: Piece[];
}

export interface Draft {
  migrations: Migration[];
  converted: Converted[];
  output: Output;
  /** In the host's language. */
  changes: FileChange[];
}

const BUILT_IN = /^(if|unless|each|with|lookup|log)$/;

/** The app's code is searched only once a template asks for a helper. */
function helperFinder(root: string): (name: string) => AppHelper | string | undefined {
  let registered: ReturnType<typeof findHelpers> | undefined;
  const carried = new Map<string, AppHelper | string>();
  return (name) => {
    registered ??= findHelpers(root);
    if (registered.has(name) && !carried.has(name) && !BUILT_IN.test(name))
      carried.set(name, extractHelper(registered.get(name)));
    return carried.get(name);
  };
}

/** A template that was given no blocks shows their defaults. */
function withoutSlots(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece) =>
    piece.kind === "slot" ? withoutSlots(piece.fallback) : [mapBodies(piece, withoutSlots)],
  );
}

async function convert(
  { file, engine, subject, layout }: MigrationInput,
  migration: Migration,
  output: Output,
  reading: AppReading,
): Promise<Converted> {
  const { body, subject: subjectSource } = splitSubject(sourceOf(file));
  const original = await readOriginal(body, await engine.load(), reading, layout);
  const unit = output.units.template(file, withoutSlots(original.pieces));
  const parts = output.units.reached(unit.pieces).map((part) => output.part(part));
  const pieces = [unit, ...parts.map((part) => part.unit)].flatMap((each) => each.pieces);
  const marked = allPieces(pieces).filter((piece) => piece.kind === "unconverted");
  const { name, path } = output.targets.template(file);
  const ownSubject = subjectSource && (await readSubject(subjectSource, reading));
  const module = {
    ...output.module(output.templateName(name), path, unit, ownSubject?.values),
    template: { subject: ownSubject?.text ?? subject, isUnfinished: marked.length > 0 },
  };
  if (subjectSource && !ownSubject)
    migration.notes.push(
      `The subject in ${hostPath(reading.root, subjectSource.file)} holds logic: pass \`subject\` to sendEmail.`,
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
    ...(module.template.subject === undefined ? {} : { subject: module.template.subject }),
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

/**
 * Converts each template; one failure doesn't stop the rest. `earlier` templates only affect the shared parts' props.
 */
async function draft(
  host: Host,
  helper: AppReading["helper"],
  wanted: MigrationInput[],
  earlier: MigrationInput[] = [],
): Promise<Draft> {
  const reading: AppReading = { root: host.root, parts: new Map(), helper };
  const output = new Output(host, (name) => {
    const found = helper(name);
    if (typeof found !== "object" || isPassed(found)) throw new Error(`The helper ${name} wasn't copied.`);
    return found;
  });
  const migrations: Migration[] = [];
  const all: Converted[] = [];
  for (const each of [...earlier, ...wanted]) {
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
    if (wanted.includes(each)) migrations.push(migration);
    try {
      all.push(await convert(each, migration, output, reading));
    } catch (error) {
      migration.reason = reasonOf(error);
    }
  }

  output.reconcile(all.map(({ module }) => module));
  const converted = all.filter(({ migration }) => migrations.includes(migration));
  const [printed, files] = [new Map<string, string>(), new Map<string, string>()];
  for (const { migration, module } of converted) {
    try {
      for (const [path, text] of await output.print(module, printed)) files.set(path, text);
      migration.status = migration.unconverted.length > 0 ? "partial" : "unproven";
    } catch (error) {
      Object.assign(migration, { reason: reasonOf(error), name: undefined, output: undefined });
    }
  }

  // Convert to the host's language now, so that the proof runs on the files that the host really gets.
  const { files: changes } = await inHostLanguage(host, {
    files: [...files].map(([path, content]) => ({ path, content, policy: "requested" })),
  });
  for (const { migration, module } of converted) {
    if (migration.output && !changes.some(({ path }) => path === module.path))
      migration.output = writtenPath(host, module.path);
  }
  return { migrations, converted, output, changes };
}

/**
 * A shared part's props must fit all its callers, including templates from earlier runs. An existing part is replaced
 * only if it is unedited, which means that migrating the earlier templates alone reproduces it exactly.
 */
export async function draftWithEarlierRuns(host: Host, wanted: MigrationInput[]): Promise<Draft> {
  const helper = helperFinder(host.root);
  const current = (path: string): string | undefined => readTextFile(join(host.root, path))?.text;
  const isShared = ({ path }: FileChange): boolean => path.includes(`/${SHARED_FOLDER}/`);
  const alone = await draft(host, helper, wanted);
  if (alone.changes.filter(isShared).every(({ path, content }) => (current(path) ?? content) === content))
    return alone;

  const earlier = [...migratedBefore(host).keys()].flatMap((origin) => {
    const file = join(host.root, origin);
    const engine = isFile(file) && engineOf(file);
    return engine ? [{ file, engine, subject: undefined, layout: wanted[0]?.layout }] : [];
  });
  const { changes: before } = await draft(host, helper, earlier);
  const others = earlier.filter(({ file }) => !wanted.some((each) => each.file === file));
  const together = await draft(host, helper, wanted, others);
  for (const change of together.changes.filter(isShared)) {
    const isUntouched = before.some(({ path, content }) => path === change.path && content === current(path));
    if (isUntouched && !host.manifest?.files[change.path]) change.policy = "merged";
  }
  return together;
}
