import { hostPath } from "../host/paths.js";
import { readTextFile } from "../host/text-file.js";
import { type Fault, type Finding, lineAt } from "./finding.js";

export interface Source {
  /** From the host's root. */
  file: string;
  text: string;
}

/** These are about what the author wrote. Where no line holds it, a package did, or it was meant. */
const NEED_A_LINE = ["missing-alt", "unstyled-class"];

export function readSources(root: string, files: string[]): Source[] {
  return files.map((file) => ({ file: hostPath(root, file), text: readTextFile(file)?.text ?? "" }));
}

/** `email-check-ignore` with codes after it, in a comment, silences them for that whole file. */
function silences({ text }: Source, code: string): boolean {
  return [...text.matchAll(/email-check-ignore:?([ \w,-]*)/g)].some(([, codes = ""]) =>
    codes.split(/[ ,]/).includes(code),
  );
}

function locate(sources: Source[], clues: Fault["clues"]): { source: Source; line: number } | undefined {
  for (const clue of clues) {
    for (const source of sources) {
      const offset = typeof clue === "string" ? source.text.indexOf(clue) : source.text.search(clue);
      if (offset >= 0) return { source, line: lineAt(source.text, offset) };
    }
  }
  return undefined;
}

/** Gives a fault its file and line among a template's sources, the template first. Nothing, if it is silenced. */
export function trace({ clues, ...fault }: Fault, sources: Source[]): Finding[] {
  const found = locate(sources, clues);
  if (!found && NEED_A_LINE.includes(fault.code)) return [];
  const place = found ?? locate(sources, [/^export default/m, ""]);
  const silenced = [sources[0], place?.source].some((source) => source && silences(source, fault.code));
  return place && !silenced ? [{ ...fault, file: place.source.file, line: place.line }] : [];
}
