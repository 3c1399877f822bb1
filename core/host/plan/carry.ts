import { diffArrays } from "diff";
import { formatCode, styleOf } from "../generate/format.js";
import { canonical } from "./merge.js";

// A release moves, splits and joins files, and `eject` splits the vendor files. An edit follows its code by content,
// so no list of moves has to be kept. It is carried only where its place is certain.

export interface EditedFile {
  path: string;
  /** What was generated. */
  original: string;
  yours: string;
  /** What the host's other generated files held. A line that one of them had already hasn't moved there. */
  others?: string[];
}

/** Files by their host paths. */
type Texts = ReadonlyMap<string, string>;

/** One changed place, with the unchanged lines around it. */
interface Hunk {
  before: string[];
  removed: string[];
  added: string[];
  after: string[];
}

interface Place {
  path: string;
  line: number;
}

/** Lines of context above and below, in the order in which they are tried. */
const CONTEXTS = [
  [3, 3],
  [1, 1],
  [2, 0],
  [0, 2],
  [0, 0],
] as const;
/** Shorter text, such as `return undefined;`, doesn't identify a place. */
const MIN_ANCHOR_LENGTH = 24;
const DIFF_TIMEOUT_MS = 5000;

/** An import, or a relative path in a string. Neither can be moved to another file as it is. */
const DEPENDS_ON_FILE = /\bfrom "|["'`]\.\.?\//;

/** The same text under any formatter. */
const wordsOf = (code: string): string => code.replace(/\W/g, "");

const lengthOf = (lines: string[]): number => lines.join("").replace(/\s/g, "").length;

function hunksOf(original: string, yours: string): Hunk[] | undefined {
  const lines = original.split("\n");
  const changes = diffArrays(lines, yours.split("\n"), { timeout: DIFF_TIMEOUT_MS });
  if (!changes) return undefined;
  const hunks: Hunk[] = [];
  let open: Hunk | undefined;
  let read = 0;
  for (const { value, added, removed } of changes) {
    if (!added && !removed) {
      open?.after.push(...value);
      open = undefined;
    } else {
      if (!open) hunks.push({ before: lines.slice(0, read), removed: [], added: [], after: [] });
      open = hunks.at(-1);
      open?.[added ? "added" : "removed"].push(...value);
    }
    if (!added) read += value.length;
  }
  return hunks;
}

function indexesOf(lines: string[], wanted: string[]): number[] {
  return lines.flatMap((_, start) => (wanted.every((line, at) => lines[start + at] === line) ? start : []));
}

/** The one place in `targets` for this hunk. Its text must have been as unique in the original. */
function placeHunk(hunk: Hunk, file: EditedFile, targets: Texts): Place | undefined {
  for (const [above, below] of CONTEXTS) {
    const before = hunk.before.slice(Math.max(hunk.before.length - above, 0));
    const anchor = [...before, ...hunk.removed, ...hunk.after.slice(0, below)];
    if (lengthOf(anchor) < MIN_ANCHOR_LENGTH || indexesOf(file.original.split("\n"), anchor).length > 1)
      continue;
    const places = [...targets].flatMap(([path, text]) =>
      indexesOf(text.split("\n"), anchor).map((start) => ({ path, line: start + before.length })),
    );
    const wasElsewhere = (): boolean =>
      file.others?.some((text) => wordsOf(text).includes(wordsOf(anchor.join("")))) === true;
    if (places.length === 1 && (places[0]?.path === file.path || !wasElsewhere())) return places[0];
  }
  return undefined;
}

/** A new import goes above the first one of the same file. In any other file, its path might be wrong. */
function placeImport(path: string, targets: Texts): Place | undefined {
  const lines = targets.get(path)?.split("\n");
  return (
    lines && {
      path,
      line: Math.max(
        lines.findIndex((line) => line.startsWith("import ")),
        0,
      ),
    }
  );
}

const namesIn = (code: string): Set<string> =>
  new Set(code.replace(/\/\/.*|\/\*[\s\S]*?\*\/|"[^"\n]*"/g, "").match(/(?<![.\w$])[A-Za-z_$][\w$]*/g));

/** The names that a file declares or imports. */
function topLevelNames(code: string): Set<string> {
  const declared =
    code.match(/(?<=^(export )?(async )?(function|const|let|class|interface|type) )\w+/gm) ?? [];
  return new Set([...declared, ...namesIn((code.match(/(?<=^import )[^"]+(?= from )/gm) ?? []).join(" "))]);
}

const isNewImport = ({ removed, added }: Hunk): boolean =>
  removed.length === 0 && /^(import [^"]+ from "[^"]+";\s*)+$/.test(added.join("\n").trim());

function carryHunks(file: EditedFile, targets: Texts): Map<string, string> | undefined {
  const { path, original, yours } = file;
  const hunks = hunksOf(original, yours);
  if (!hunks) return undefined;
  const changed = new Map<string, string>();
  const needed = new Map<string, string>();
  for (const hunk of hunks) {
    const texts = new Map([...targets, ...changed]);
    const place = isNewImport(hunk) ? placeImport(path, texts) : placeHunk(hunk, file, texts);
    if (!place || (place.path !== path && DEPENDS_ON_FILE.test(hunk.added.join("\n")))) return undefined;
    const lines = texts.get(place.path)?.split("\n") ?? [];
    changed.set(place.path, lines.toSpliced(place.line, hunk.removed.length, ...hunk.added).join("\n"));
    if (!isNewImport(hunk))
      needed.set(place.path, `${needed.get(place.path) ?? ""}\n${hunk.added.join("\n")}`);
  }
  // The edit may use a name that has been renamed since, or that is now in another file.
  const known = topLevelNames(yours);
  const lacksName = [...needed].some(([target, code]) => {
    const available = topLevelNames(changed.get(target) ?? "");
    return [...namesIn(code)].some((name) => known.has(name) && !available.has(name));
  });
  return lacksName ? undefined : changed;
}

/** The targets that have any of these lines, best first. */
function rankTargets(lines: string[], targets: Texts): string[] {
  const telling = new Set(
    lines.filter((line) => lengthOf([line]) >= MIN_ANCHOR_LENGTH && !/\bfrom "/.test(line)),
  );
  return [...targets]
    .map(([path, text]) => ({ path, shared: text.split("\n").filter((line) => telling.has(line)).length }))
    .filter(({ shared }) => shared > 0)
    .sort((a, b) => b.shared - a.shared)
    .map(({ path }) => path);
}

function isReformatted({ original, yours }: EditedFile): boolean {
  const [generatedStyle, yourStyle] = [styleOf(original), styleOf(yours)];
  return (["semi", "singleQuote", "useTabs"] as const).some((key) => generatedStyle[key] !== yourStyle[key]);
}

/** As `carryHunks`, for a file that the user's formatter has been over. */
async function carryReformatted(file: EditedFile, targets: Texts): Promise<Map<string, string> | undefined> {
  const [original, yours] = await Promise.all([
    canonical(file.original, file.path),
    canonical(file.yours, file.path),
  ]);
  if (!original || !yours) return undefined;
  const formatted = new Map<string, string>();
  for (const [path, text] of targets) formatted.set(path, (await canonical(text, path)) ?? "");
  return carryHunks({ ...file, original, yours }, formatted);
}

/** The new text of each target that takes a part of the edit. Undefined unless every part has a place. */
export async function carryEdit(file: EditedFile, all: Texts): Promise<Map<string, string> | undefined> {
  const related = new Set([file.path, ...rankTargets(file.original.split("\n"), all)]);
  const targets = new Map([...all].filter(([path]) => related.has(path)));
  const plain = isReformatted(file) ? undefined : carryHunks(file, targets);
  const carried = plain ?? (await carryReformatted(file, targets));
  for (const [path, text] of carried ?? []) {
    if (!(await canonical(text, path))) return undefined;
    if (!plain) carried?.set(path, await formatCode(text, path, styleOf(file.yours)));
  }
  return carried;
}

/** The file that most likely holds the edited code now. */
export async function likelyTarget(file: EditedFile, targets: Texts): Promise<string | undefined> {
  const { original } = file;
  // Back in the generated style, the user's formatting no longer counts as a change everywhere.
  const yours = isReformatted(file)
    ? await formatCode(file.yours, file.path, { ...styleOf(original), printWidth: 110 }).catch(
        () => file.yours,
      )
    : file.yours;
  const nearby = (hunksOf(original, yours) ?? []).flatMap(({ before, removed, after }) => [
    ...before.slice(-10),
    ...removed,
    ...after.slice(0, 10),
  ]);
  return rankTargets(nearby, targets)[0] ?? rankTargets(original.split("\n"), targets)[0];
}
