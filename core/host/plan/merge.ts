import { diff3Merge } from "node-diff3";
import { formatCode, styleOf } from "../generate/format.js";

/** A merge takes time by the square of the length. Ours are a tenth of this. */
const MAX_MERGE_LINES = 3000;
/** A vendor file is far longer, and is only compared. */
const MAX_FORMAT_LINES = 20_000;

export interface Versions {
  /** What was generated last time. */
  original: string;
  /** What the file holds now. */
  yours: string;
  /** What would be generated today. */
  ours: string;
}

const IMPORTS = /^(?:import [^;"]+ from "[^"\n]+";\n+)+/gm;

function sortImports(code: string): string {
  const source = (line: string): string => line.slice(line.lastIndexOf(" from "));
  return code.replace(IMPORTS, (block) => {
    const imports = block.split(/(?<=;)\n+/).filter(Boolean);
    return `${imports.sort((a, b) => source(a).localeCompare(source(b), "en")).join("\n")}\n\n`;
  });
}

/** One layout for all that formatters and import sorters do differently. Undefined for what doesn't parse. */
export async function canonical(code: string, path: string): Promise<string | undefined> {
  if (code.split("\n").length > MAX_FORMAT_LINES) return undefined;
  return formatCode(code, path, { printWidth: 80, objectWrap: "collapse" }).then(
    sortImports,
    () => undefined,
  );
}

export async function differsOnlyInFormat(original: string, yours: string, path: string): Promise<boolean> {
  const before = await canonical(original, path);
  return before !== undefined && before === (await canonical(yours, path));
}

function mergeLines({ original, yours, ours }: Versions): string | undefined {
  const regions = diff3Merge(yours.split("\n"), original.split("\n"), ours.split("\n"));
  return regions.some(({ conflict }) => conflict)
    ? undefined
    : regions.flatMap(({ ok = [] }) => ok).join("\n");
}

/** Both sides' changes, or undefined where they meet. If only the user's formatting is in the way, it is set aside. */
export async function mergeVersions(versions: Versions, path: string): Promise<string | undefined> {
  if (versions.yours.split("\n").length > MAX_MERGE_LINES) return undefined;
  const plain = mergeLines(versions);
  if (plain !== undefined && (await canonical(plain, path))) return plain;
  const [original, yours, ours] = await Promise.all(
    [versions.original, versions.yours, versions.ours].map((code) => canonical(code, path)),
  );
  const merged = original && yours && ours && mergeLines({ original, yours, ours });
  return merged ? formatCode(merged, path, styleOf(versions.yours)).catch(() => undefined) : undefined;
}
