import { basename, dirname, extname, join } from "node:path";
import { isFile } from "../host/text-file.js";
import { type Data, type Reading, type Source, sourceOf } from "../scanner/engines/engine.js";
import { type Expr, literal, type Piece } from "../scanner/engines/form.js";
import { engineOf } from "../scanner/engines/index.js";

/** As in `text.pug`, `welcome.text.hbs` and `welcomeText.hbs`. */
const TEXT_NAME = /(?:(^|[._-])(?:text|txt|plain)|(?<=[a-z\d])Text)(?=\.\w+$)/;
const SUBJECT_NAME = /(?:(^|[._-])subject|(?<=[a-z\d])Subject)(?=\.\w+$)/;
const HTML_NAME = /((^|[._-])(html|body)|(?<=[a-z\d])Html)$/;

export function isPlainText({ file, text }: Source): boolean {
  return TEXT_NAME.test(basename(file)) && !/<\/\w|<br\b/i.test(text) && engineOf(file)?.name !== "pug";
}

/** If this file is a plain-text part or a subject, the HTML template that it belongs to. */
export function mainOf(file: string): { main: string; part: "text" | "subject" } | undefined {
  const name = basename(file);
  const pattern = [TEXT_NAME, SUBJECT_NAME].find((each) => each.test(name));
  if (!pattern) return undefined;
  const main = ["$1html", "Html", "$1body", ""]
    .map((word) => join(dirname(file), name.replace(pattern, word)))
    .find(isFile);
  return main === undefined ? undefined : { main, part: pattern === TEXT_NAME ? "text" : "subject" };
}

export interface Subject {
  /** With `{{path}}` for each value. */
  text: string;
  values: Expr[];
  render(data: Data): Promise<string>;
}

function subjectFileOf(file: string): string | undefined {
  const stem = basename(file, extname(file)).replace(HTML_NAME, "");
  return (stem ? [".subject", "-subject", "_subject", "Subject"] : ["subject"])
    .map((word) => join(dirname(file), stem + word + extname(file)))
    .find(isFile);
}

/** The subject is a first line that starts with `Subject:`, or a file beside the template. */
export function splitSubject(source: Source): { body: Source; subject?: Source } {
  const [line, text] = /^Subject: *(.*)/.exec(source.text) ?? [];
  if (line && text)
    return { body: { ...source, text: source.text.slice(line.length) }, subject: { ...source, text } };
  const file = subjectFileOf(source.file);
  return file ? { body: source, subject: sourceOf(file) } : { body: source };
}

function pathOf(expr: Expr): string | undefined {
  if (expr.kind === "prop") return expr.name;
  const owner = expr.kind === "member" && expr.args[0] && pathOf(expr.args[0]);
  return owner && expr.kind === "member" ? `${owner}.${expr.key}` : undefined;
}

function partsOf(piece: Piece): (Expr | undefined)[] {
  if (piece.kind === "markup") return [literal(piece.text)];
  if (piece.kind !== "output") return [undefined];
  return piece.value.kind === "op" && piece.value.op === "template" ? piece.value.args : [piece.value];
}

/** Undefined if the subject has logic, which a `subject` export can't express. */
export async function readSubject(source: Source, reading: Reading): Promise<Subject | undefined> {
  const reader = await engineOf(source.file)?.load();
  if (!reader) return undefined;
  const parts = (await reader.read(source, reading).catch(() => [])).flatMap(partsOf);
  const values = parts.flatMap((part) => (part && pathOf(part) ? [part] : []));
  const texts = parts.flatMap((part) =>
    part?.kind === "literal" ? [String(part.value)] : part && pathOf(part) ? [`{{${pathOf(part)}}}`] : [],
  );
  if (parts.length === 0 || texts.length < parts.length) return undefined;
  return { text: texts.join("").trim(), values, render: (data) => reader.render(source, data, reading) };
}
